## The English help is the commands' docstrings, which arrive as `$english`

help-summary = { $command ->
       *[other] { $english }
    }
help-panel = { $panel ->
       *[other] { $english }
    }
help-example = Example:
help-hint = For help: { $command } --help
