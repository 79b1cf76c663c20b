error-in-cell = پروندهٔ { $file }، ردیف { $row }، ستون { $column }: { $problem }
error-bad-day = «{ $value }» تاریخ معتبری نیست. مانند ۱۴۰۲/۱۰/۰۶ بنویسید.
error-bad-time = «{ $value }» ساعت معتبری نیست. مانند ۱۱:۳۰ بنویسید.
