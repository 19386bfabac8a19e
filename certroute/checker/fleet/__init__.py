"""The proof kind ``prices``, which bounds many routes by what one can collect."""
