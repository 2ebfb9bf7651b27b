"""The rules run backwards: the values of one input for which a member passes."""
