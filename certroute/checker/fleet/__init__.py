"""The proof kinds ``prices`` and ``gains``, which bound many routes by what one can collect."""
