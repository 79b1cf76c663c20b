## Settings

cli-setting = { $name }: { $problem }
cli-setting-needs = { $name } must be set as well as { $by }.
cli-env-encoding = The file .env is not UTF-8 text. Save it as UTF-8.
cli-bad-home = The home folder in "{ $value }" cannot be found. Give a full path.
cli-bad-moment = "{ $value }" is not a day and a time. Write it like 1402/10/06 14:00.
cli-bad-admins = "{ $value }" is not a list of Telegram user ids. Write it like 111111111,222222222.
cli-bad-url = This is not a web address. Write it like https://host/path.
cli-bad-address = "{ $value }" is not a host and a port. Write it like 127.0.0.1:9464, or off.
