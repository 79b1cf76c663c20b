env-not-a-setting = Line { $line } of .env is not of the form NAME=value. Correct it, or begin it with # if it is a comment.
env-unclosed-quote = Line { $line } of .env opens a quotation mark and does not close it.
env-text-after-quote = The value on line { $line } of .env goes on after its closing quotation mark. Put the whole value in quotation marks of the other kind.
