service-url-unknown = در MARGINBOT_DATABASE_URL پارامتر «{ $name }» آمده است که برنامه آن را نمی‌شناسد. املای آن را بررسی کنید. جای تنظیم‌های سرور در «options» است.
service-url-unsupported = در MARGINBOT_DATABASE_URL پارامتر «{ $name }» حفاظتی را می‌خواهد که برنامه ندارد. آن را بردارید؛ sslmode=verify-full همراه با نام سرور، هویت سرور را بررسی می‌کند.
service-url-choice = در MARGINBOT_DATABASE_URL مقدار «{ $name }» باید یکی از این‌ها باشد: { $choices }.
service-url-number = در MARGINBOT_DATABASE_URL مقدار «{ $name }» باید عددی صحیح از ۰ تا ۶۵۵۳۵ باشد.
service-url-ports = در MARGINBOT_DATABASE_URL باید یک درگاه، یا برای هر میزبان یک درگاه بیاید.
service-url-file = در MARGINBOT_DATABASE_URL پارامتر «{ $name }» به { $file } اشاره می‌کند، اما چنین فایلی وجود ندارد.
service-writer-stuck =
    { $seconds } ثانیه است که برنامهٔ دیگری نمی‌گذارد در پایگاه داده چیزی ثبت شود.
    بستن روز، سفارش‌های بستن اجباری و پیام‌ها در انتظار مانده است. اگر فایل بسیار بزرگی در حال ثبت نیست، روی سرور دنبال فرمانی متوقف‌شده یا ابزار پایگاه داده‌ای که باز مانده است بگردید و آن را ببندید. تغییر ناتمام آن برگردانده می‌شود و کار خودبه‌خود ادامه می‌یابد.
service-write-lock-held = قفل نوشتن در دست برنامهٔ دیگری بود
