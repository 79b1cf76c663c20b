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
board-as-of = آخرین به‌روزرسانی: { $at }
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
board-page = { $total } ردیف؛ صفحهٔ { $page } از { $pages }
board-previous = قبلی
board-next = بعدی
board-keys = کلیدها: جست‌وجو [/]، ردیف [J] و [K]، انتخاب [X]، باز کردن [Enter]، صفحه [N] و [P]، خروجی [E]
board-empty = موردی نیست.
board-no-match = موردی با این جست‌وجو و فیلترها پیدا نشد.
board-number = { $number }
board-weekday-time = { $weekday } { $time }
board-moment = { $at }
board-note = یادداشت
board-shortfall = کسری
board-changed = این مورد پس از نمایش تغییر کرده است. دوباره آن را ببینید.

## Today

board-to-deadline = تا پایان مهلت
board-to-session-end = مهلت گذشته؛ تا پایان بازار
board-active-calls = اخطارهای جاری
board-covered = جبران‌شده تاکنون: { $count }
board-called-at-close = هنگام بستن روز: { $total }
board-unfilled-orders = سفارش‌های اجرانشده
board-unsent = ارسال یا ثبت نشده: { $count }
board-no-close = هنوز هیچ روزی بسته نشده است. با مشتریان، قراردادها، قیمت‌ها، مانده‌ها و موقعیت‌ها شروع کنید:
board-tasks = نیازمند تصمیم
board-no-tasks = کاری منتظر تصمیم نیست.
board-task-unresolved = اخطارهای جبران‌نشده در پایان بازار
board-task-claims = اعلام واریزهای منتظر بررسی
board-task-release = سفارش‌های منتظر تأیید ارسال
board-task-enter = سفارش‌هایی که باید دستی ثبت شوند
board-task-expiry = نمادهای سررسید امروز که فهرستشان به اتاق پایاپای نرفته است
board-task-phone = مشتریان اخطارگرفته که باید با آن‌ها تماس گرفت
board-task-requests = دیگر درخواست‌های مشتریان
board-task-paused = بستن‌های اجباری متوقف‌شده
board-task-undelivered = اخطارهایی که به مشتری نرسیده است
board-task-doubt = { $holds ->
        [yes] ابهام با تعلیق سفارش
       *[no] ابهام
    }: { $title }
board-feeds = تازگی داده‌ها
board-age-none = نرسیده است
board-age-minutes = { $count } دقیقه پیش
board-age-hours = { $count } ساعت پیش
board-age-days = { $count } روز پیش
board-too-old = برای بستن اجباری قدیمی است
board-largest = بزرگ‌ترین کسری‌ها (ریال)
board-close-day = بستن روز { $day }
board-close-changed = پس از آن پیش‌نمایش، داده‌ای وارد یا برگردانده شده است. پیش‌نمایش بستن روز را دوباره ببینید.

## Calls

board-no-calls = اخطاری وجود ندارد.
board-active = باز یا در حال بستن اجباری
board-only = فقط
board-only-claimed = اعلام واریز کرده
board-only-paused = متوقف‌شده
board-only-phoning = در حال تماس
board-only-repeat = اخطار تکراری
board-column-claim = اعلام واریز (ریال)
board-column-officer = پیگیری
board-no-amount = بدون مبلغ
board-turn = { $officer }{ $outcome ->
        [phoning] ، در حال تماس
        [spoke] ، صحبت کرد
        [no-answer] ، بی‌پاسخ
       *[other] ، واگذار کرد
    }
board-take = تماس
board-phone-client = تماس با { $client }
board-paused = متوقف‌شده
board-pause = توقف
board-pause-client = توقف { $client }
board-pause-for = مدت توقف
board-minutes = { $count } دقیقه
board-until-resumed = تا ازسرگیری
board-resume = ازسرگیری
board-resume-client = ازسرگیری { $client }
board-paused-already = بستن اجباری { $client } پیش‌تر متوقف شده است.
board-call-ended = این اخطار جاری نیست.

## Orders

board-no-orders = سفارشی وجود ندارد. سفارش‌ها پس از پایان مهلت صادر می‌شوند.
board-grouping = دسته‌بندی
board-by-client = به تفکیک مشتری
board-by-symbol = به تفکیک نماد
board-all-symbols = نمایش همهٔ نمادها
board-unfilled = اجرانشده
board-holds-none = بدون تعلیق
board-holds-any = معلق
board-holds-own = نیازمند تصمیم جداگانه
board-column-filled = معامله‌شده
board-column-waiting = ارسال یا ثبت نشده
board-column-lowest-limit = کمترین حد قیمت (ریال)
board-column-highest-limit = بیشترین حد قیمت (ریال)
board-order-totals = اجرانشده: { $live }؛ ارسال یا ثبت نشده: { $waiting }{ $at ->
        [none] { "" }
       *[other] ؛ آخرین به‌روزرسانی دفتر: { $at }
    }
board-pick-order = انتخاب سفارش { $order } از { $client }
board-pick-symbol = انتخاب { $side } { $symbol }
board-selected = انتخاب‌شده:
board-act = { $action ->
       *[release] ارسال سفارش‌ها
        [enter] اعلام ثبت دستی سفارش‌ها
        [pause] توقف بستن اجباری
    }
board-act-on-all = { $action ->
       *[release] ارسال
        [enter] ثبت دستی
    } { $is_filtered ->
        [yes] همهٔ نتیجه‌ها
       *[no] همه
    }…
board-act-on-selected = { $action ->
       *[release] ارسال انتخاب‌شده‌ها
        [enter] دستی ثبت شد
        [pause] توقف انتخاب‌شده‌ها
    }…
board-explain = { $action ->
       *[release] سفارش‌ها بی‌درنگ به سامانهٔ سفارش می‌روند.
        [enter] این سفارش‌ها دیگر ارسال نمی‌شوند. اگر یکی لغو شد، آن را دستی هم لغو کنید.
        [pause] با توقف، سفارش‌های مشتری لغو می‌شود و تا پایان آن سفارشی صادر نمی‌شود.
    }
board-together = { $orders } سفارش از { $clients } مشتری.
board-overrules = با این کار از این دلیل‌های تعلیق چشم‌پوشی می‌کنید:
board-apart-count = { $count } سفارش دیگر دست‌نخورده می‌ماند، مگر آنکه در پایین برای هر کدام جداگانه تصمیم بگیرید.
board-beyond = { $count } سفارش دیگر در یک صفحه نمی‌گنجد و باید در نوبت بعد تأیید شود.
board-leave-out = کنار گذاشتن
board-left-out = مشتریان کنارگذاشته:
board-find-row = یافتن مشتری برای کنار گذاشتن
board-apart = هر یک از این‌ها تصمیم جداگانه می‌خواهد
board-overrule = چشم‌پوشی
board-overrule-order = چشم‌پوشی از تعلیق سفارش { $order } از { $client }
board-nothing-chosen = هیچ سفارشی انتخاب نشده است.
board-nothing-to-act-on = این کار اکنون برای هیچ‌یک از آن سفارش‌ها ممکن نیست.
board-order-fate = • سفارش { $order } مشتری { $client }: { $fate ->
        [withdrawn] لغو شده است
        [filled] اجرا شده است
        [entered] دستی ثبت شده است
        [released] ارسال آن تأیید شده است
       *[changed] تعداد، حد قیمت یا موانع آن تغییر کرده است
    }
board-orders-changed =
    کاری انجام نشد، چون این سفارش‌ها پس از نمایش تغییر کرده‌اند یا به آن‌ها رسیدگی شده است:
    { $lines }
board-order-follows = سفارش { $order } باید پس از سفارش { $number } برود، که ارسالش تأیید نشده است.
board-orders-done = { $orders } سفارش از { $clients } مشتری { $action ->
       *[release] برای ارسال تأیید شد
        [enter] دستی ثبت‌شده اعلام شد
        [pause] لغو و بستن اجباری متوقف شد
    }.{ $left_is ->
        [0] { "" }
       *[other] { " " }{ $left } سفارش دست‌نخورده ماند.
    }

## Requests

board-no-requests = درخواستی منتظر بررسی نیست.
board-request = درخواست { $number }
board-column-amount = مبلغ (ریال)
board-column-reference = شمارهٔ پیگیری
board-column-held-until = تعلیق سفارش تا
board-claimed = اعلام واریز
board-receipts = رسیدها
board-receipt = رسید { $count }
board-no-receipt = این درخواست چنین رسیدی ندارد.
board-recorded = از روز اخطار تاکنون در دفتر ثبت شده است: { $amount } ریال
board-decision = تصمیم
board-received = دریافت شد: { $amount } ریال
board-amount-received = مبلغی که بانک نشان می‌دهد
board-other-amount = مبلغ دیگر…
board-already-recorded = پیش‌تر ثبت شده است
board-another = واریز دیگری است
board-accept = پذیرش
board-reason = دلیل، که مشتری آن را می‌خواند
board-decline = رد درخواست
board-decline-frees = با رد درخواست، سفارشی که به دلیل آن معلق است ممکن است بی‌درنگ ارسال شود.
board-request-changed = درخواست { $number } یا واریزهای مشتری پس از نمایش تغییر کرده است. دوباره آن را ببینید.

## Phone calls

board-no-phone-calls = کسی منتظر تماس نیست.
board-next-client = مشتری بعدی
board-your-client = مشتری شما
board-yours-until = در اختیار شما تا
board-no-number = بدون شمارهٔ تلفن
board-lost-if-silent = زیان بدون درخواست اعمال
board-about-call = اخطار
board-about-expiry = سررسید
board-about-asked = درخواست تماس
board-queue-free = در انتظار
board-queue-taken = در حال تماس
board-queue-unanswered = پاسخ نداده
board-outcome = { $outcome ->
       *[spoke] صحبت شد
        [no-answer] پاسخ نداد
        [skipped] واگذاری به همکار
        [released] پایان تماس‌ها
    }
board-turn-ended = این نوبت تماس پیش‌تر پایان یافته یا از آنِ همکار دیگری است.

## Doubts

board-no-doubts = ابهام بازی وجود ندارد.
board-dismiss = کنار گذاشتن
board-dismiss-doubt = کنار گذاشتن ابهام { $number }
