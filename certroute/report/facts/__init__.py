"""What every report says of a certificate: visits, positions, names and the claim."""
