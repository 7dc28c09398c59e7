"""Runs CBC and GLPK, which are programs of their own, on a file in a temporary folder.

linopy can run them too, but it reads their rounded reports, and loses statuses and the solution at a time limit.
"""
