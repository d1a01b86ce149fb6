"""The trusted algebra behind proof steps: normal forms, polynomial signs and elementary lemmas."""
