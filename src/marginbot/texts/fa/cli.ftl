## Settings

cli-setting = { $name }: { $problem }
cli-setting-needs = با تنظیم { $by } باید { $name } را هم تنظیم کنید.
cli-env-encoding = کدگذاری فایل ‎.env درست نیست. آن را با UTF-8 ذخیره کنید.
cli-bad-home = پوشهٔ خانگی در «{ $value }» پیدا نشد. مسیر کامل را بنویسید.
cli-bad-moment = «{ $value }» تاریخ و ساعت نیست. نخست تاریخ را بنویسید، مانند ۱۴۰۲/۱۰/۰۶، و پس از یک فاصله ساعت را، مانند ۱۴:۰۰.
cli-bad-admins = «{ $value }» فهرست شناسه‌های کاربری نیست. شناسه‌های عددی را با ویرگول جدا کنید.
cli-bad-url = این نشانی وب نیست. نمونهٔ درست: https://host/path
cli-bad-address = «{ $value }» نشانی میزبان و درگاه نیست. مانند ‎127.0.0.1:9464 بنویسید، یا برای خاموش کردن off بگذارید.
cli-setting-missing = { $name } تنظیم نشده است.

## Arguments and failures

cli-either = یا { $what ->
        [orders] شمارهٔ سفارش‌ها
        [clients] کد مشتریان
        [symbols] نمادها
       *[other] { $what }
    } را بنویسید یا گزینهٔ { $flag } را بدهید.
cli-option-needs = گزینهٔ { $option } فقط همراه { $needs } به کار می‌رود.
cli-trade-needs-symbol = گزینه‌های --quantity و --price فقط همراه --buy یا --sell به کار می‌روند.
cli-buy-and-sell = از --buy و --sell فقط یکی را بدهید.
cli-no-scenario = فرض خود را با --move یا --deposit یا --buy یا --sell مشخص کنید.
cli-bad-head = «{ $value }» اثر انگشت سوابق نیست. دست‌کم هشت نویسهٔ نخست آن را از یکی از خلاصه‌ها کپی کنید.
cli-not-text = «{ $value }» متن UTF-8 نیست. اگر نام فایل است، نام فایل را عوض کنید.
cli-fault = برنامه به خطای داخلی برخورد. لطفاً آن را گزارش کنید: { $kind } در { $place }: { $cause }

## The day

cli-reading = در حال خواندن { $file }
cli-entering = در حال ثبت { $rows } ردیف
cli-dry-run = این اجرا آزمایشی بود و چیزی تغییر نکرد.
cli-fetching = در حال دریافت از { $site }
cli-fetch-early = جلسهٔ معاملاتی تا { $ends_at } ادامه دارد. قیمت‌های پایانی پس از آن منتشر می‌شود.
cli-deposit-known = امروز برای { $client } یک بار مبلغ { $amount } ریال ثبت شده است. اگر این مورد دیگری است، فرمان را با --force تکرار کنید.
cli-closed =
    { $is_new ->
        [yes] روز { $day } بسته شد.
       *[no] روز { $day } پیش‌تر بسته شده بود. چیزی تغییر نکرد.
    }
    حساب‌ها: { $accounts }؛ عادی: { $normal }؛ در خطر: { $at_risk }؛ اخطار وجه تضمین: { $margin_call }؛ بدون قیمت: { $unpriced }.{ $margin_call_is ->
        [0] { "" }
       *[other] { "\u000A" }جمع مبلغ اخطارها: { $shortfall } ریال. فهرست آن‌ها را با marginbot calls ببینید.
    }
cli-ticked = { $count_is ->
        [0] وقت هیچ کاری نرسیده بود.
       *[other] انجام شد: { $jobs }.
    }
cli-job = { $job ->
        [order-files] نوشتن فایل سفارش‌ها
        [facts] محاسبهٔ دوبارهٔ حساب‌ها
        [doubts] بررسی ابهام‌ها
        [calls] بررسی اخطارها
        [hand-back] بازگرداندن سفارش‌ها به واحد ریسک
        [worksheet] برگهٔ معامله‌گر
        [close] بستن روز
        [lateness] هشدار تأخیر
        [expiry] یادآوری سررسید
        [briefing] خلاصهٔ پیش از گشایش
        [parallel-report] گزارش اجرای موازی
        [phoning] فهرست تماس
        [digest] گزیدهٔ خبرها
       *[other] { $job }
    }
cli-comma = ،{ " " }
cli-released = { $count_is ->
        [0] هیچ سفارشی منتظر تأیید ارسال نبود.
       *[other] ارسال { $count } سفارش تأیید شد. فرستادن با marginbot run انجام می‌شود.
    }
cli-close-last = { $count_is ->
        [0] هیچ موقعیتی برای آخر نگه داشته نمی‌شود.
       *[other] در بستن اجباری، این نمادها آخر از همه بسته می‌شوند: { $symbols }.
    }
cli-matches = { $is_cut ->
        [yes] نخستین { $count } مشتری پیداشده
       *[no] { $count } مشتری پیدا شد
    }
cli-account = { $client }، { $name }: { $status }، { $day ->
        [none] پیش از بستن نخستین روز
       *[other] با قیمت‌های { $day }
    }
cli-extra-margin = وجه تضمین اضافی { $client } { $day ->
        [none] از هم‌اکنون
       *[other] از پایان روز { $day }
    } { $percent } درصد است.
cli-unpriced = این نمادها قیمت ندارند و در وجه تضمین حساب نشده‌اند: { $symbols }.
cli-no-positions = موقعیت بازی ندارد.
cli-price = قیمت (ریال)
cli-margins = وجه تضمین یک موقعیت فروش در آخرین روز بسته‌شده، به ریال
cli-no-margins = هنوز هیچ نمادی در روزهای بسته‌شده قیمت نداشته است.
cli-series = { $column ->
        [symbol] نماد
        [type] نوع
        [underlying] دارایی پایه
        [size] اندازهٔ قرارداد
        [strike] قیمت اعمال
        [price] قیمت
        [initial] اولیه
        [required] لازم
       *[minimum] حداقل
    }

## Safekeeping

cli-restored = دفتر از { $file } بازیابی شد.{ $has_kept ->
        [yes] { "\u000A" }دفتر قبلی در { $kept } نگه داشته شده است.
       *[no] { "" }
    }
cli-move-target = در { $name } نشانی پایگاه دادهٔ خالی PostgreSQL را بنویسید تا دفتر به آن منتقل شود.
cli-moved = { $rows } ردیف به PostgreSQL منتقل شد. فایل { $file } تغییری نکرده است و دیگر به کار نمی‌رود.
cli-verified =
    دفتر سالم است. روزهای دوباره محاسبه‌شده: { $days }. ردیف‌های بررسی‌شدهٔ سوابق: { $entries }.
    اثر انگشت سوابق: { $head }
cli-trail-broken = ردیف { $entry } سوابق تغییر کرده، یا ردیف پیش از آن حذف شده است.
cli-trail-cut = سوابق در ردیف { $entry } تمام می‌شود، ولی پس از آن هم ردیف‌هایی ثبت شده بود.
cli-trail-rewritten = هیچ ردیفی از سوابق اثر انگشت { $head } را ندارد. سوابق از آن زمان بازنویسی شده، یا از پشتیبان قدیمی‌تری بازیابی شده است.
cli-import-changed = بارگذاری { $number } دیگر با آنچه در سوابق ثبت شده نمی‌خواند.
cli-close-changed = ارقام پایان روز { $day } دیگر با آنچه در سوابق ثبت شده نمی‌خواند.
cli-statement-wrong = صورت‌حساب { $client } در { $day } با داده‌های دفتر نمی‌خواند.
cli-total-wrong = جمع موجودی‌های { $day } با جمعی که هنگام بستن روز ثبت شده برابر نیست.
cli-price-wrong = قیمت یا وجه تضمین { $symbol } در پایان روز { $day } با قیمت‌های بارگذاری‌شده نمی‌خواند.
cli-call-missing = حساب { $client } در { $day } مشمول اخطار وجه تضمین بوده، ولی اخطاری ندارد.
cli-call-unended = اخطار { $client } از { $day } هنوز باز است، با آنکه روز دیگری پس از آن بسته شده است.
cli-call-untold = برای اخطار { $client } در { $day } پیامی ثبت نشده است.
cli-unreadable = یکی از ردیف‌های ذخیره‌شده خوانده نمی‌شود: { $cause }

## The doctor

cli-doctor-check = بررسی
cli-doctor-result = نتیجه
cli-grade = { $grade ->
        [ok] درست
        [warning] هشدار
       *[fault] ایراد
    }
cli-check-settings = تنظیمات
cli-check-folder = پوشهٔ داده
cli-check-database = پایگاه داده
cli-check-calendar = تقویم
cli-check-token = توکن
cli-check-sms = پیامک
cli-check-clock = ساعت
cli-doctor-passed = ایرادی پیدا نشد.
cli-doctor-home = پوشهٔ داده { $home } است.
cli-doctor-unknown = تنظیمی به نام { $name } وجود ندارد. املای آن را بررسی کنید.
cli-doctor-unset = { $name } تنظیم نشده است، پس { $field ->
        [admins] هشدارهای واحد ریسک به کسی نمی‌رسد
        [sms_key] با مشتریانی که پیام ربات به آن‌ها نمی‌رسد باید تماس گرفت
       *[other] در پیام‌های مشتریان نمی‌آید
    }.
cli-doctor-open = کاربران دیگر به { $path } دسترسی دارند. با chmod go-rwx دسترسی را ببندید.
cli-doctor-unwritable = نمی‌توان در { $path } نوشت: { $cause }.
cli-doctor-free = قابل نوشتن است و { $megabytes } مگابایت جای خالی دارد.
cli-doctor-no-folder = هنوز وجود ندارد. نخستین فرمانی که دفتر را باز کند آن را می‌سازد.
cli-doctor-no-book = هنوز دفتری نیست. با این تنظیمات، نخستین فرمان یک دفتر { $kind ->
        [live] واقعی
        [rehearsal] تمرینی
       *[other] { $kind }
    } روی { $engine } می‌سازد.
cli-doctor-migration = دفتر روی { $engine } از نسخهٔ قدیمی‌تری است. فرمان بعدی از آن پشتیبان می‌گیرد و ارتقایش می‌دهد؛ پس از آن doctor را دوباره اجرا کنید تا تقویم هم بررسی شود.
cli-doctor-read-only = نمی‌توان در پایگاه دادهٔ { $place } نوشت.
cli-doctor-database = دفتر { $kind ->
        [live] واقعی
        [rehearsal] تمرینی
       *[other] { $kind }
    } روی { $engine }. تعداد مشتریان: { $clients }. آخرین روز بسته‌شده: { $day ->
        [none] ندارد
       *[other] { $day }
    }.
cli-doctor-session = جلسهٔ بعدی { $opens_at } آغاز می‌شود. مهلت اخطارها در آن جلسه { $deadline } است.
cli-doctor-telegram = { $cause }.
cli-doctor-webhook = ربات وب‌هوکی دارد که پیام‌هایش را برمی‌دارد. آن را با deleteWebhook حذف کنید، یا ربات دیگری به کار ببرید.
cli-doctor-rehearsal = MARGINBOT_NOW تنظیم شده است، پس این اجرا تمرینی است و زمان آن { $now } است.
cli-doctor-behind = ساعت دستگاه { $now } را نشان می‌دهد، ولی آخرین ثبت دفتر دیرتر است: { $at }.
cli-doctor-uncompared = به وقت تهران { $now } را نشان می‌دهد. ساعت دیگری برای مقایسه در دسترس نبود.
cli-doctor-drift = ساعت این دستگاه { $seconds } ثانیه با ساعت { $source } اختلاف دارد. آن را با NTP هم‌زمان کنید.
cli-doctor-agrees = با ساعت { $source } می‌خواند.
