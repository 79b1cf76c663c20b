## The command list

officer-command-summary = خلاصهٔ وضعیت و کارهای فوری
officer-command-calls = اخطارهای وجه تضمین
officer-command-orders = سفارش‌های بستن اجباری و تأیید ارسال
officer-command-unreached = مشتریان مطلع‌نشده و ثبت تماس
officer-command-next = تماس با مشتری بعدی صف
officer-command-client = جست‌وجوی مشتری با کد، نام یا تلفن
officer-command-deposit = ثبت واریز یا برداشت
officer-command-atrisk = حساب‌های در خطر
officer-command-report = گزارش روز در فایل اکسل
officer-command-import = فرستادن فایل برای بارگذاری
officer-command-imports = بارگذاری‌های پیشین و ابطال آن‌ها
officer-command-differences = مغایرت با بک‌آفیس
officer-command-requests = اعلام واریز و دیگر درخواست‌های مشتریان
officer-command-doubts = ابهام‌ها
officer-command-close = بستن روز، همین حالا
officer-command-calendar = تعطیلی و ساعت معاملات
officer-command-stress = آزمون بحران برای همهٔ حساب‌ها
officer-command-whatif = اگر… چه می‌شود، برای یک مشتری
officer-command-invite = کد دعوت برای مشتریان
officer-command-links = گفت‌وگوهای متصل و قطع اتصال
officer-command-record = سوابق مشتری در فایل اکسل

## Buttons

officer-button-summary = 📋 خلاصه
officer-button-calls = 🔴 اخطارها
officer-button-orders = 📤 سفارش‌ها
officer-button-unreached = 📞 مطلع‌نشده‌ها
officer-button-atrisk = 🟠 در خطر
officer-button-differences = ⚖️ مغایرت‌ها
officer-button-expiries = ⏳ سررسید
officer-button-requests = 📨 درخواست‌ها
officer-button-doubts = ❔ ابهام‌ها
officer-button-client = 🔎 مشتری
officer-button-report = 📑 گزارش
officer-button-import = 📎 بارگذاری فایل
officer-button-imports = 🗂 بارگذاری‌ها
officer-button-calendar = 📅 تقویم
officer-button-links = 🔗 گفت‌وگوهای متصل
officer-button-unlinked = مشتریان متصل‌نشده
officer-button-previous = صفحهٔ قبل
officer-button-next = صفحهٔ بعد
officer-button-refresh = 🔄 به‌روزرسانی
officer-button-dismiss = انصراف
officer-button-named = { $name } ({ $client })
officer-button-dial = 📞 { $name } ({ $client })
officer-button-task-client = 👤 حساب مشتری
officer-button-task-why = 🧮 جزئیات محاسبه
officer-button-task-statement = 📈 صورت‌حساب
officer-button-task-whatif = 🔮 اگر… چه می‌شود؟
officer-button-task-prices = 🎯 مرز قیمت‌ها
officer-button-task-covers = 🛡 پوشش‌های ممکن
officer-button-task-closelast = 📌 آخر بسته شود
officer-button-task-deposit = 💰 ثبت واریز
officer-button-task-phone = 📞 ثبت تماس
officer-button-task-invite = ✉️ کد دعوت
officer-button-task-links = 🔗 اتصال‌ها
officer-button-task-record = 🗄 سوابق
officer-button-release = ارسال { $order }
officer-button-released = ✓ { $order }
officer-button-release-all = 📤 تأیید ارسال همه…
officer-button-release-yes = ✅ ارسال شود
officer-button-spoke = ✅ با مشتری صحبت کردم
officer-button-note = 📝 صحبت کردم، با یادداشت
officer-button-next-client = 📞 مشتری بعدی
officer-button-skipped = ⏭ واگذاری به همکار
officer-button-stop-phoning = ⏹ پایان
officer-button-expiry-choice = ⏳ درخواست سررسید
officer-button-no-answer = 🔕 پاسخ نداد
officer-button-record = ✅ ثبت شود
officer-button-import-yes =
    ✅ بارگذاری { $count_is ->
        [1] این فایل
       *[other] هر { $count } فایل
    }
officer-button-overrule = ⚠️ نادیده گرفتن هشدار…
officer-button-again = 🔄 بررسی دوباره
officer-button-remove = کنار گذاشتن { $file }
officer-button-discard = 🗑 حذف فایل‌ها
officer-button-day = { $day }
officer-button-reverse = ابطال { $number }
officer-button-reverse-yes = ✅ ابطال شود
officer-button-adopt = پذیرش برای { $client }
officer-button-adopt-all = پذیرش همه…
officer-button-adopt-yes = ✅ پذیرفته شود
officer-button-close-yes = ✅ روز بسته شود
officer-button-other-day = روز دیگر…
officer-button-holiday = 🚫 بازار تعطیل است
officer-button-usual-hours = ✅ باز، با ساعت معمول
officer-button-other-hours = 🕘 باز، با ساعت دیگر…
officer-button-invite-all = 📨 پیامک به همهٔ متصل‌نشده‌ها…
officer-button-invite-sms = 📨 ارسال کد با پیامک
officer-button-invite-yes = ✅ ارسال شود
officer-button-revoke = قطع { $link }
officer-button-revoke-yes = ✅ قطع شود
officer-button-last-days = { $days } روز اخیر
officer-button-all-days = از ابتدا
officer-button-move =
    { $is_fall ->
        [yes] ▼
       *[no] ▲
    } { $percent }٪

## Previews

officer-preview =
    { $question }

    اثر آن:
    { $lines }
officer-dismissed = انصراف دادید. چیزی تغییر نکرد.
officer-effect-none = • اخطارها و سفارش‌های باز تغییری نمی‌کند.
officer-effect-restated = • محاسبهٔ دوبارهٔ روزهای بسته‌شده از { $day }
officer-effect-calls = • اخطارهای باز: از { $before } به { $after }
officer-effect-shortfall = • جمع کسری: از { $before } به { $after } ریال
officer-effect-orders = • سفارش‌های اجرانشده: از { $before } به { $after }
officer-effect-closes = • با این کار فایل‌های { $day } کامل و آن روز خودکار بسته می‌شود؛ ممکن است اخطار صادر شود.
officer-effect-told = • ارسال پیام به { $count } مشتری

## Long work

officer-progress = ⏳ { $stage } ({ $seconds } ثانیه تاکنون)
officer-progress-over = ⌛ این کار { $seconds } ثانیه طول کشید.
officer-stage-working = در حال انجام…
officer-stage-fetching = دریافت فایل { $number } از { $count }…
officer-stage-checking = خواندن و بررسی ردیف‌ها…
officer-stage-importing = در حال بارگذاری…

## Finding a client

officer-who =
    { $task ->
        [deposit] واریز یا برداشت برای کدام مشتری است؟
        [invite] کد دعوت برای کدام مشتری؟
        [record] سوابق کدام مشتری؟
       *[other] کدام مشتری؟
    } کد، نام یا شمارهٔ تلفن را بنویسید.
officer-which =
    { $has_more ->
        [yes] نتایج زیاد است و فقط چند مورد نخست آمده است. یکی را انتخاب کنید یا نام را کامل‌تر بنویسید.
       *[no] چند مشتری پیدا شد. کدام‌یک؟
    }

## Orders

officer-released =
    { $count_is ->
        [0] سفارشی برای ارسال نمانده بود.
       *[other] ارسال { $count } سفارش به سامانهٔ سفارش تأیید شد.
    }
officer-release-none = هیچ سفارشی منتظر تأیید ارسال نیست.
officer-release-preview =
    همهٔ سفارش‌های منتظر به سامانهٔ سفارش ارسال شود؟
    { $count } سفارش، { $clients } مشتری، { $contracts } قرارداد
    { $freshness }{ $held ->
        [none] { "" }
       *[other] { "\u000A" }{ $held }
    }

## Phone calls

officer-phone-note = یادداشت خود را از صحبت با مشتری { $client } بنویسید تا همراه تماس ثبت شود.
officer-phone-unanswered = تماس بی‌پاسخ با مشتری { $client } ثبت شد. این تماس اطلاع‌رسانی به شمار نمی‌آید.

## Deposits

officer-deposit-amount = مبلغ واریزی { $name } ({ $client }) چقدر است؟ اگر «تومان» ننویسید، ریال حساب می‌شود. برای برداشت، علامت منفی بگذارید.
officer-deposit-preview =
    { $is_deposit ->
        [yes] این واریز ثبت شود؟
       *[no] این برداشت ثبت شود؟
    }
    { $what }
    این مبلغ برابر { $tomans } تومان است.

    حساب پس از ثبت:
    { $standing }
officer-deposit-done =
    ✅ { $done }

    { $standing }
officer-deposit-overtaken = پس از آن پیش‌نمایش، همین مبلغ از راه فایل یا به دست همکار شما برای این مشتری ثبت شده است. چیزی تغییر نکرد. اگر پرداخت دیگری است، آن را دوباره ثبت کنید.
officer-withdrawal-overtaken = حساب پس از آن پیش‌نمایش تغییر کرده است و چیزی ثبت نشد. با این برداشت، موجودی اکنون { $balance } ریال می‌شود و وجه تضمین لازم { $required } ریال است. اگر همچنان درست است، آن را دوباره ثبت کنید.
officer-standing =
    وضعیت: { $status }
    موجودی: { $balance } ریال{ $pending ->
        [none] { "" }
       *[other] { "\u000A" }{ $pending }
    }{ $shortfall_is ->
        [0] { "" }
       *[other] { "\u000A" }کسری: { $shortfall } ریال
    }

## Files

officer-upload-how =
    فایلی در انتظار نیست. فایل‌ها را در همین گفت‌وگو بفرستید، هر یک تا { $megabytes } مگابایت. پیش از هر تغییری پیش‌نمایش را می‌بینید.
    همهٔ فایل‌های یک روز را بفرستید و بعد تأیید کنید تا با هم بارگذاری شوند. اگر فایلی تاریخ ندارد، تاریخ را در زیرنویس آن بنویسید.
officer-upload-preview =
    پیش‌نمایش؛ هنوز چیزی بارگذاری نشده است.{ $is_forced ->
        [yes] { "\u000A" }⚠️ هشدارها نادیده گرفته می‌شود و این تصمیم به نام شما ثبت خواهد شد.
       *[no] { "" }
    }

    { $lines }

    اثر آن:
    { $effects }

    اگر فایل دیگری هست بفرستید، وگرنه تأیید کنید.
officer-upload-done =
    ✅ بارگذاری انجام شد.

    { $lines }

    { $effects }
officer-upload-days =
    📅 { $file }: { $same ->
        [yes] روز { $first }
       *[no] از { $first } تا { $last }
    }
officer-upload-refused =
    ⛔ بارگذاری ممکن نیست و چیزی تغییر نکرد.
    { $lines }

    فایل اصلاح‌شده را با همان نام، یا فایلی را که کم است، بفرستید.
officer-upload-no-flags = در گفت‌وگو نمی‌توان نوع فایل را تعیین کرد. سرستون‌هایی بگذارید که نوع را نشان دهد، مانند «قیمت پایانی» به‌جای «قیمت»، یا فایل را در ترمینال بارگذاری کنید.
officer-upload-which-day =
    این فایل مربوط به چه روزی است؟ تاریخی در آن نیست.
    { $lines }
    روز را انتخاب کنید یا مانند ۱۴۰۲/۱۰/۰۶ بنویسید.
officer-upload-discarded = فایل‌ها حذف شد و چیزی بارگذاری نشد.
officer-upload-gone = آن فایل‌ها دیگر در انتظار نیست: بارگذاری یا حذف شده، یا یک ساعت گذشته است. بارگذاری‌های انجام‌شده: /imports
officer-upload-changed = فایل‌های در انتظار پس از آن پیش‌نمایش تغییر کرده است. از آخرین پیش‌نمایش استفاده کنید یا /import را بفرستید.
officer-upload-too-many = در هر بار حداکثر { $most } فایل پذیرفته می‌شود. نخست آن‌ها را تأیید کنید یا حذف کنید: /import
officer-upload-too-large = حجم { $file } بیش از { $megabytes } مگابایت است و پیام‌رسان آن را به ربات نمی‌دهد. آن را در پوشهٔ inbox سرور بگذارید.
officer-upload-lost =
    دریافت { $file } از پیام‌رسان ناموفق بود و چیزی بارگذاری نشد. لطفاً آن را دوباره بفرستید.
    علت: { $problem }

## Corrections

officer-reverse-preview =
    این بارگذاری ابطال شود؟
    { $row }
officer-adopt-preview =
    ارقام بک‌آفیس برای { $client ->
        [none] همهٔ مشتریان فهرست ({ $clients })
       *[other] مشتری { $client }
    } پذیرفته شود؟
    تا { $count } سند اصلاحی ثبت می‌شود.

## The close and the calendar

officer-close-preview =
    روز { $day } همین حالا بسته شود؟{ $lacks_trades ->
        [yes] { "\u000A" }⚠️ معاملات این روز نرسیده است. فقط اگر معامله‌ای نبوده ادامه دهید، وگرنه ممکن است اخطار نادرست صادر شود.
       *[no] { "" }
    }
officer-close-early = روزها تا { $closed } بسته شده است. روز بعد را پس از پایان جلسه‌اش، { $ends_at }، می‌توان بست.
officer-closed =
    { $is_new ->
        [yes] ✅ روز { $day } بسته شد.
       *[no] روز { $day } پیش‌تر بسته شده بود.
    }
    { $count_is ->
        [0] اخطاری صادر نشد.
       *[other] { $count } اخطار، جمع کسری { $total } ریال
    }
officer-calendar-which = کدام روز؟ مانند ۱۴۰۲/۱۰/۰۹ بنویسید، یا برای تعطیلی چندروزه مانند «۱۴۰۲/۱۰/۰۹ تا ۱۴۰۲/۱۰/۱۳».
officer-calendar-day =
    { $day }
    وضعیت این روز چه باشد؟
officer-calendar-hours = جلسهٔ { $day } از چه ساعتی تا چه ساعتی است؟ مانند «۰۹:۰۰ تا ۱۳:۰۰» بنویسید.
officer-calendar-bad-hours = دو ساعت بنویسید، آغاز و پایان؛ مانند «۰۹:۰۰ تا ۱۳:۰۰».
officer-calendar-closure = از { $day } تا پایان { $last_day } تعطیل ثبت شود؟ اگر سررسیدی در این روزها باشد، به روز معاملاتی بعد منتقل می‌شود.
officer-calendar-preview =
    { $opens ->
        [none] روز { $day } تعطیل ثبت شود؟ اگر سررسیدی در آن روز باشد، به روز معاملاتی بعد منتقل می‌شود.
       *[other] جلسهٔ { $day } از { $opens } تا { $ends } ثبت شود؟
    }

## Invites and links

officer-invite-preview =
    برای همهٔ مشتریانی که شمارهٔ تلفن دارند و متصل نشده‌اند کد دعوت پیامک شود؟
    هزینهٔ پیامک برای { $count } مشتری از اعتبار شما کم می‌شود.
officer-invite-none = همهٔ مشتریانی که شمارهٔ تلفن دارند متصل شده‌اند.
officer-revoke-preview = اتصال شمارهٔ { $link } قطع شود؟ آن گفت‌وگو دیگر حساب { $client } و پیام‌های آن را نمی‌بیند و برای اتصال دوباره به کد دعوت تازه نیاز دارد.

## Workbooks

officer-report = گزارش تا { $at }
officer-record-period =
    سوابق { $name } ({ $client }) برای چه دوره‌ای؟
    یکی را انتخاب کنید یا مانند «۱۴۰۲/۱۰/۰۱ تا ۱۴۰۲/۱۰/۳۰» بنویسید.
officer-record =
    سوابق { $name } ({ $client })، از { $first ->
        [none] ابتدا
       *[other] { $first }
    } تا { $last }
officer-workbook-too-large = این فایل برای پیام‌رسان بزرگ است و در پوشهٔ reports سرور ذخیره شد: { $file }

## What if

officer-if-what =
    برای { $name } ({ $client }) چه فرضی بررسی شود؟ تغییر همهٔ قیمت‌ها را انتخاب کنید، یا یکی از این‌ها را بنویسید:
    • درصد تغییر (کاهش با علامت منفی) و اگر خواستید دارایی پایه
    • «واریز ۵,۰۰۰,۰۰۰» یا «برداشت ۵,۰۰۰,۰۰۰» به ریال
    • «خرید ۳ نماد» یا «فروش ۳ نماد» و اگر خواستید قیمت
officer-if-unclear = این نوشته تغییر قیمت، واریز یا معامله نیست. درصد تغییر را بنویسید، یا مانند «واریز ۵,۰۰۰,۰۰۰» یا «خرید ۳ نماد».
officer-stress-what = با تغییر قیمت‌ها چه کسانی اخطار می‌گیرند؟ درصد را انتخاب کنید یا بنویسید (کاهش با علامت منفی). برای تغییر فقط یک دارایی پایه، نماد آن را پس از درصد بیاورید.
officer-release-despite = ⚠️ در { $count } سفارش، { $title }.
officer-effect-coming = • بستن روز { $day } با این ارقام { $count } اخطار به مبلغ { $total } ریال صادر می‌کند.
officer-button-dismiss-doubt = کنار گذاشتن { $number }
officer-command-worksheet = برگهٔ معامله‌گر، به تفکیک نماد و سمت
officer-command-pause = توقف یا ادامهٔ بستن اجباری یک مشتری
officer-command-entered = ثبت سفارش‌هایی که دستی وارد شده‌اند
officer-command-compensatory = سفارش باقی‌مانده در بازار جبرانی
officer-button-task-pause = ⏸ توقف بستن اجباری
officer-button-pause-for = { $minutes } دقیقه
officer-button-pause = تا وقتی ادامه دهم
officer-button-resume = ▶️ ادامه
officer-button-compensatory-yes = سفارش باقی‌مانده
officer-pause-how-long = بستن اجباری { $name } ({ $client }) چه مدت متوقف شود؟ سفارش‌های فعال لغو می‌شوند.
officer-entered-which = شمارهٔ سفارش‌هایی را که دستی وارد شده‌اند با فاصله بنویسید.
officer-compensatory-sure = آیا بورس بازار جبرانی را باز کرده است؟ باقی‌ماندهٔ اخطارهای امروز در قراردادهای آتی سفارش داده می‌شود و تا ساعت { $until } اعتبار دارد.
