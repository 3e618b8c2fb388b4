"""Tests in a real Home Assistant: the browser, Assist, the demo and the package.

They have their own `pytest.ini`, and run only when this folder is named.
"""
