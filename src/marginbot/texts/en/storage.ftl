storage-failed = The database or the disk failed: { $cause }
storage-no-book = The database holds no book.
storage-foreign-database = The database belongs to another program. Give marginbot a database of its own.
storage-damaged = The database { $file } is damaged. Stop every service, and bring the book back from a backup with `marginbot restore FILE`. What is damaged will be kept.
storage-book-lost = The book in { $place } is missing or has been emptied, though this data folder has had one. Bring it back with `marginbot restore FILE`; backups are made in { $backups }.
storage-book-unmoved = If the book is still { $file }, copy it to PostgreSQL with `marginbot move`.
storage-afresh = To start afresh on purpose, set MARGINBOT_HOME to a new folder, or move these out of { $home }: { $traces }
storage-afresh-elsewhere = To start afresh on purpose, set MARGINBOT_HOME to a new folder{ $is_file ->
        [yes] { "" }
       *[no] { " " }and MARGINBOT_DATABASE_URL to an empty database
    }.
storage-book-changed = The book in { $place } was removed, emptied or replaced while the service ran, so all work has stopped and will not resume by itself. Stop the service, bring the book back with `marginbot restore FILE` unless the change was meant, and start the service again.
storage-old-sqlite = { $found } cannot run all that marginbot asks of it, so a large import, close or backup may fail. Upgrade to SQLite { $oldest } or later.
storage-old-postgres = On { $found }, a service that is frozen but still connected is not replaced by another. Upgrade to PostgreSQL { $oldest } or later.
storage-too-old = { $found } cannot make or migrate a book, so nothing was changed. Upgrade to SQLite { $oldest } or later.
storage-backup-missing = There is no backup at { $file }.
storage-backup-damaged = { $file } is damaged inside. Try another copy of it, or an earlier backup.
storage-backup-cut = { $file } is damaged: its end is missing. Copy it again, or try an earlier backup.
storage-backup-unsound = The new backup failed its check and was discarded. Earlier backups are untouched. Check the disk.
storage-backup-foreign = { $file } is not a marginbot backup.
storage-backup-newer = { $file } was made by a newer release. Upgrade marginbot to restore it.
storage-move-direction = A book can be moved only from SQLite to PostgreSQL.
storage-move-other-release = The book was last used by another release. Run this release on it once, then move it.
storage-target-in-use = The target database already holds a book. Give an empty one.
storage-rows-differ = Table { $table } has { $expected } rows, but its copy has { $found }. Nothing was changed.
storage-second-service = Another service, a restore or a move is using { $file }. SQLite allows one service at a time; several need PostgreSQL.
storage-in-maintenance = The database is being restored or moved. Start the service when that has ended.
storage-service-running = A service, a restore or a move is using the database. Stop every service, then try again.
storage-moved-away = The book in { $file } was moved to PostgreSQL, and is out of date. Set MARGINBOT_DATABASE_URL, or restore a recent backup. To use this file again on purpose, delete { $marker }.
storage-after-restore = Before any order is released, import the files and type the deposits that have come since this backup.
