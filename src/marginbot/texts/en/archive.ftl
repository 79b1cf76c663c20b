archive-empty = { $file } is a zip with no files in it.
archive-nested = { $file } holds another archive, { $member }. Unpack it and send the files themselves.
archive-too-many = { $file } holds more than { $limit } files. Split it.
archive-too-large = { $file } unpacks to more than { $megabytes } MB. Send its files one by one.
archive-method = { $file } is compressed by a method that marginbot does not read. Zip it again with Deflate, the usual method.
archive-same-name = { $file } holds two files named { $member }. Rename one, or send them separately.
