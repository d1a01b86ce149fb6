"""From typed text to SymPy: notation -> lexer -> syntax tree -> formulas, conditions and equations."""
