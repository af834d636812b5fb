"""One module a step. Whatever a step's words claim is tested in tests/lessons/test_claims.py."""
