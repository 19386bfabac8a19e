"""What every kind of proof rests on: the document, the instance, routes, and refutation of rows."""
