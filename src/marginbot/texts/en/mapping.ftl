## How a table would be read

mapping-table = { $file }: headings in row { $row }, { $kind ->
        [none] of no known kind
       *[other] read as { $kind }
    }.
mapping-heading = Heading
mapping-read-as = Read as
mapping-unit = Unit
mapping-cells = Cells
mapping-word = Word
mapping-role = { $role ->
        [used] { $ours }
        [ambiguous] ({ $ours }, or another column is)
        [harmless] (harmless)
        [passed-over] (passed over)
       *[unknown] (unknown)
    }
mapping-missing = Columns that it still lacks: { $columns }

## Questions

mapping-ask = { $topic ->
        [kind] What does this table hold?
        [column] Which column is "{ $heading }"? It holds: { $cells }
        [word] What does "{ $word }" mean under "{ $heading }"?
        [amounts] In what unit are the amounts under "{ $heading }"? It holds: { $cells }
       *[quantities] In what unit are the quantities under "{ $heading }"? It holds: { $cells }
    }
mapping-choices = Choices: { $choices }
mapping-proposal = An empty answer means { $proposal }.
mapping-no-proposal = { $topic ->
        [kind] An empty answer leaves the table out.
        [quantities] An empty answer leaves it for each import to tell.
       *[other] An empty answer leaves it unmapped.
    }
mapping-bad-answer = "{ $answer }" is not one of: { $choices }.

## The reading, and saving

mapping-read = { $file } reads as { $kind }. Rows: { $count }
mapping-field = { $name }
mapping-feed = { $file } is one of the exchange's files, and needs no mapping.
mapping-no-day = The file carries no day, so today's is shown. Import it with --date.
mapping-in-shares = Its quantities are shares, which an import turns into contracts.
mapping-doubt = An import would raise a doubt: { $cause }
mapping-unfinished = The input ended with questions left, so nothing was saved.
mapping-nothing-new = There are no new answers to save.
mapping-saved = The answers are saved in { $file }. Nothing was imported.
mapping-cannot-add = Nothing was saved: { $file } has a line that sets "layouts". Write each layout under [[layouts]], and map a heading of that name under [headings].
mapping-cannot-save = { $file } cannot be saved: { $cause }.
