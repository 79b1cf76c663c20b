## The frame

board-brand = میز وجه تضمین
board-skip = رفتن به محتوا
board-pages = صفحه‌ها
board-today = امروز
board-calls = اخطارها
board-orders = سفارش‌ها
board-requests = درخواست‌ها
board-phone = تماس‌ها
board-doubts = ابهام‌ها
board-expiry = سررسید
board-exposure = ریسک بازار
board-files = فایل‌ها
board-clients = مشتریان
board-find-client = یافتن مشتری
board-read-only = فقط خواندن
board-other-language = English
board-sign-out = خروج
board-as-of = تا { $at }
board-held = هنگام انتخاب یا نوشتن به‌روز نمی‌شود
board-offline = سرویس پاسخ نمی‌دهد و این صفحه به‌روز نیست. تلاش برای اتصال ادامه دارد.
board-signed-out = نشست شما پایان یافته و این صفحه به‌روز نیست. دوباره وارد شوید.
board-confirm = تأیید
board-cancel = انصراف
board-back = بازگشت
board-refused = کاری انجام نشد
board-bad-field = مقدار «{ $field }» وارد نشده یا درست نیست.

## Lists

board-filters = جست‌وجو و فیلترها
board-search = جست‌وجو در این فهرست
board-any = همه
board-apply = جست‌وجو
board-export = خروجی اکسل
board-pick-page = انتخاب همهٔ ردیف‌های این صفحه
board-page = { $total } ردیف · صفحهٔ { $page } از { $pages }
board-previous = قبلی
board-next = بعدی
board-keys = کلیدها: جست‌وجو / · ردیف J K · انتخاب X · باز کردن Enter · صفحه N P · خروجی E
board-empty = موردی نیست.
board-no-match = موردی با این جست‌وجو و فیلترها پیدا نشد.
