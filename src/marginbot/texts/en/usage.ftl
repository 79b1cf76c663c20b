## Typer's and pydantic's sentences, letter for letter: each is recognised by its text here

usage-no-command = No such command '{ $first }'.
usage-near-command = No such command '{ $first }'. Did you mean { $second }?
usage-missing-command = Missing command.
usage-no-option = No such option: { $first }
usage-near-option = No such option: { $first } (Possible options: { $second })
usage-missing-argument = Missing argument '{ $first }'.
usage-missing-option = Missing option '{ $first }'.
usage-missing-choice = Missing option '{ $first }'. Choose from: { $second }
usage-extra = Got unexpected extra argument(s) ({ $first })
usage-needs-value = Option '{ $first }' requires an argument.
usage-takes-no-value = Option '{ $first }' does not take a value.
usage-invalid = Invalid value for '{ $first }': { $second }
usage-not-a-choice = Value error, '{ $first }' is not one of { $second }.
usage-unreadable = Path '{ $first }' is not readable.
usage-either = Input should be '{ $first }' or '{ $second }'
usage-integer = Input should be a valid integer, unable to parse string as an integer
usage-decimal = Input should be a valid decimal
usage-finite = Input should be a finite number
usage-boolean = Input should be a valid boolean, unable to interpret input
usage-least = Input should be greater than or equal to { $first }
usage-most = Input should be less than or equal to { $first }
usage-too-long = String should have at most { $first } characters
