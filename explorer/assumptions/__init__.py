"""The tests of what a fit assumes. `checks` gathers their findings, and each other file holds one test."""
