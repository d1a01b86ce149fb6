"""The pytest plugin: each claim of a paper is one test."""
