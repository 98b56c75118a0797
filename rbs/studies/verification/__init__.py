"""`verify`: the verifier's figures beside the analytic ones."""
