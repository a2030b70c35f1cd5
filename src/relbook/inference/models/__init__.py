"""The kinds of model. Each has a ``FittedModel`` for the methods of inference, and a result for the user."""
