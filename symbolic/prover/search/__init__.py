"""The untrusted search for proofs of explicit conditions."""
