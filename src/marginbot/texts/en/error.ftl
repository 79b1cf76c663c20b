error-in-cell = { $file }, row { $row }, column { $column }: { $problem }
error-bad-day = "{ $value }" is not a day. Write it like 1402/10/06.
error-bad-time = "{ $value }" is not a time. Write it like 11:30.
