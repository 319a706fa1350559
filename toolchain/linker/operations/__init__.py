"""The operations that users write in Scheme, for a machine, an evaluator or a compiler of their own.

user_operations     makes Scheme procedures into operations
book_support        the book's syntax procedures and support file, which those operations may call
environment_lists   shows our environments to them as the book's lists
"""
