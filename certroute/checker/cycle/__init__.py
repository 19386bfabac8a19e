"""The proof kind ``tree``, which bounds one route by the cycle model."""
