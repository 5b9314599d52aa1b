"""The soil models: each works out the springs at one place, line by line."""
