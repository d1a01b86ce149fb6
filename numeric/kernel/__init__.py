"""The path kernel: LLVM vector code generated from a model, one path to a lane."""
