"""The paper's algorithms from end to end: an LP, its rounding, and the certificate's parts."""
