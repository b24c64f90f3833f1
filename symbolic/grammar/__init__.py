"""The stages behind symbolic.reader: tokens, then lexemes, then the grammar in formula.lark."""
