service-url-unknown = MARGINBOT_DATABASE_URL has the parameter "{ $name }", which marginbot does not know. Check its spelling. A setting of the server goes in "options".
service-url-unsupported = MARGINBOT_DATABASE_URL asks with "{ $name }" for a safeguard that marginbot cannot give. Remove it; sslmode=verify-full with the server's name checks who answers.
service-url-choice = In MARGINBOT_DATABASE_URL, "{ $name }" must be one of: { $choices }.
service-url-number = In MARGINBOT_DATABASE_URL, "{ $name }" must be a whole number from 0 to 65535.
service-url-ports = MARGINBOT_DATABASE_URL must give one port, or one for each host.
service-url-file = In MARGINBOT_DATABASE_URL, "{ $name }" names { $file }, but there is no such file.
service-writer-stuck =
    Another process has kept marginbot from writing to its database for { $seconds } seconds.
    Closes, liquidation orders and notices are waiting. Unless a very large import is running, look on the server for a suspended marginbot command or an open database tool, and end it. Its unfinished change is undone, and the work resumes by itself.
service-write-lock-held = another process held the write lock
