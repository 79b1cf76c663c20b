## The summary

desk-no-close = هنوز روزی بسته نشده است. مشتریان، قراردادها، موجودی‌ها، موقعیت‌ها و قیمت‌های یک روز را بارگذاری کنید.
desk-summary =
    { $is_briefing ->
        [yes] پیش از گشایش بازار، بر پایهٔ { $day }
       *[no] خلاصهٔ وضعیت، بر پایهٔ { $day }
    }

    { $lines }

    در پایان روز: { $accounts } حساب، { $at_risk_is ->
        [0] بدون حساب در خطر
       *[other] { $at_risk } در خطر
    }
    اثر انگشت سوابق: { $head }
desk-sum-calls = { $count_is ->
        [0] 🟢 هیچ اخطاری باز نیست.
       *[other] 🔴 { $count } اخطار باز، کسری { $total } ریال
    }
desk-sum-before = روز قبل: { $count_is ->
        [0] بدون اخطار
       *[other] { $count } اخطار، { $total } ریال
    }
desk-sum-deadline =
    ⏰ { $days_is ->
        [0] { $hours_is ->
            [0] { $minutes } دقیقه
           *[other] { $hours } ساعت{ $minutes_is ->
                [0] { "" }
               *[other] { " " }و { $minutes } دقیقه
            }
        }
       *[other] { $days } روز{ $hours_is ->
            [0] { "" }
           *[other] { " " }و { $hours } ساعت
        }
    } { $is_late ->
        [yes] تا پایان جلسه؛ مهلت گذشته است
       *[no] تا پایان مهلت
    }
    { $until }
desk-sum-case = • { $name } ({ $client }): { $shortfall } ریال
desk-sum-covered = ✅ کسری { $count } اخطار جبران شد{ $liquidated_is ->
        [0] { "" }
       *[other] ، { $liquidated } مورد با بستن اجباری
    }
desk-sum-unresolved = ⛔ { $count } اخطار جبران‌نشده، کسری { $total } ریال
desk-sum-unreached = 📞 { $count } مشتری مطلع‌نشده{ $to_phone_is ->
        [0] { "" }
       *[other] ؛ با { $to_phone } نفر تماس بگیرید
    }
desk-sum-sending = 📨 { $count } اخطار در حال ارسال
desk-sum-sms = ✉️ پیامک: امروز { $today }، از بستن روز تاکنون { $since_close }{ $undelivered_is ->
        [0] { "" }
       *[other] ؛ { $undelivered } مورد نرسیده
    }
desk-sum-orders = 📤 { $count } سفارش اجرانشده{ $waiting_is ->
        [0] { "" }
       *[other] ؛ { $waiting } مورد منتظر تأیید شما
    }
desk-sum-differences = ⚖️ مغایرت در حساب { $count } مشتری
desk-sum-expiry = ⏳ سررسید { $count } نماد در { $day }: { $state ->
        [past] نتیجه بارگذاری نشده
        [sent] فهرست ارسال شده
       *[open] فهرست ارسال نشده
    }
desk-sum-doubt = ❔ { $doubt }: { $count } مورد
desk-sum-more-doubts = ❔ { $count } نوع ابهام دیگر

## The close

desk-late = ⚠️ روز { $day } بسته نشده، چون { $missing ->
        [prices] قیمت‌های آن نرسیده است.
        [trades] معاملات آن نرسیده است. اگر معامله‌ای نبوده، فایل معاملات را فقط با سرستون‌ها بفرستید یا روز را با /close ببندید.
       *[both] قیمت‌ها و معاملات آن نرسیده است.
    }
desk-unpriced =
    ⚠️ وضعیت این حساب‌ها در { $day } به دلیل نبود قیمت تعیین نشد.
    { $lines }
    قیمت‌ها را بارگذاری کنید تا آن روز دوباره محاسبه شود.
desk-unpriced-line = • مشتری { $client }: بدون قیمت برای { $symbols }
desk-shares =
    ⚠️ پوشش‌های با سهام، مطابق دارایی سهام مشتریان تغییر کرد.
    { $lines }
desk-shares-line = • { $client }، { $short }: از { $was } قرارداد به { $quantity }
desk-restated =
    ⚠️ با رسیدن دادهٔ دیرهنگام یا اصلاحی، حساب‌ها از { $day } دوباره محاسبه شد.
    حساب تغییرکرده: { $changed }
    اخطار تازه: { $called }
    اخطار لغوشده: { $withdrawn }
    به این مشتریان اطلاع داده می‌شود.
desk-wrongly-closed =
    ⛔ اخطار این مشتریان پس از بستن اجباری موقعیت‌هایشان لغو شده است.
    { $lines }
    لطفاً این معاملات را با مشتریان بررسی کنید.
desk-differences =
    ⚠️ حساب { $count } مشتری با بک‌آفیس مغایرت دارد.
    سفارش‌های آنان خودکار ارسال نمی‌شود. فهرست: /differences
desk-job-failed =
    ⛔ کار خودکار «{ $job }» ناموفق بود و دوباره اجرا می‌شود.
    علت: { $cause }

## The last hour

desk-orders =
    { $placed_is ->
        [0] { $withdrawn_is ->
            [0] ⛔ کسری این حساب‌ها با هیچ سفارشی جبران نمی‌شود.
           *[other] ↩️ همه یا بخشی از { $withdrawn } سفارش بستن اجباری لغو شد.
        }
       *[other] 📤 { $placed } سفارش بستن اجباری صادر شد{ $withdrawn_is ->
            [0] .
           *[other] { " " }و همه یا بخشی از { $withdrawn } سفارش لغو شد.
        }
    }

    { $lines }

    { $updated_at ->
        [none] هنوز معامله یا واریزی ثبت نشده است.
       *[other] آخرین ثبت معامله یا واریز: { $updated_at }
    }{ $file ->
        [none] { "" }
       *[other] { "\u000A" }فایل: orders/{ $file }
    }{ $waiting_is ->
        [0] { "" }
       *[other] { "\u000A" }{ $waiting } سفارش منتظر تأیید شماست: /orders
    }
desk-order-line = • سفارش { $order }، مشتری { $client }: { $side ->
        [buy] خرید
       *[sell] فروش
    } { $quantity } قرارداد { $symbol } (پیام اخطار: { $notice })
desk-withdrawal-line = • سفارش { $order }، مشتری { $client }: { $quantity } قرارداد از { $side ->
        [buy] خرید
       *[sell] فروش
    } { $symbol } لغو شد؛ { $remaining_is ->
        [0] چیزی برای اجرا نمانده است
       *[other] { $remaining } قرارداد هنوز باید اجرا شود
    }
desk-debt-line = • مشتری { $client } پس از بستن همهٔ موقعیت‌های قابل‌معامله هم { $owing } ریال کسری دارد.
desk-escalation =
    🚨 کسری { $count } اخطار هنوز جبران نشده است؛ جمعاً { $total } ریال.
    پایان جلسه: { $ends_at }
    { $lines }
    اجرای سفارش‌ها را پیگیری و معاملات را بارگذاری کنید.
desk-unresolved =
    ⛔ جلسهٔ معاملاتی تمام شد و کسری { $count } اخطار جبران نشد؛ جمعاً { $total } ریال.
    { $lines }
    سفارش دیگری صادر نمی‌شود. این حساب‌ها در پایان روز از نو ارزیابی می‌شوند.
desk-short-line = • مشتری { $client }: کسری { $shortfall } ریال
desk-webhook-down =
    ⛔ سامانهٔ سفارش پاسخ درست نمی‌دهد.
    علت: { $problem }
    ارسال تکرار می‌شود و سفارش‌ها در پوشهٔ orders هم هست. پیش از ثبت دستی، مطمئن شوید که سفارش به سامانه نرسیده باشد.

## Reaching clients

desk-phone =
    📞 پیام به { $count } مشتری نرسیده یا بی‌پاسخ مانده است. لطفاً تماس بگیرید.
    { $lines }
    تماس به نوبت: /next
    فهرست کامل: /unreached
desk-phone-line = • { $name } ({ $client }): { $phone ->
        [none] بدون شمارهٔ تلفن
       *[other] تلفن { $phone }
    }
desk-phoned = تماس تلفنی با مشتری { $client } ثبت شد.
desk-sms-down =
    ⛔ ارسال پیامک با مشکل روبه‌رو است.
    علت: { $problem }
    با مشتریانی که پیام ربات به آنان نمی‌رسد تماس بگیرید: /unreached
desk-invite =
    کد دعوت { $name } ({ $client }) آماده است.
    کد: { $code }
    { $link }
    این کد یک‌بارمصرف است و تا { $expires_at } اعتبار دارد. آن را فقط به خود مشتری بدهید.
desk-invites-queued = { $count } کد دعوت در صف ارسال پیامک قرار گرفت.
desk-linked = 🔗 گفت‌وگویی به نام «{ $name }» به حساب { $client } متصل شد. برای قطع اتصال شمارهٔ { $link }: /links
desk-digest =
    🗞 خلاصهٔ خبرها
    { $lines }
desk-digest-links =
    🔗 { $count } گفت‌وگوی تازه متصل شد:
    { $lines }
    برای دیدن یا قطع اتصال: /links
desk-digest-link = • «{ $name }» به حساب { $client }
desk-revoked = اتصال شمارهٔ { $link } قطع شد. آن گفت‌وگو دیگر حساب { $client } را نمی‌بیند.

## Files and corrections

desk-inbox-refused =
    ⛔ فایلی در پوشهٔ ورودی رد شد و چیزی از آن بارگذاری نشد.
    فایل: { $file }
    { $lines }
desk-inbox-taken =
    ⚠️ فایل‌های پوشهٔ ورودی با هشدار بارگذاری شد.
    { $lines }
desk-deposit-preview =
    مشتری: { $name } ({ $client })
    مبلغ: { $amount } ریال{ $is_known ->
        [yes] { "\u000A" }⚠️ امروز همین مبلغ برای این مشتری ثبت شده است. فقط اگر پرداخت دیگری است تأیید کنید.
       *[no] { "" }
    }
desk-deposited =
    مبلغ ثبت شد (بارگذاری شمارهٔ { $number }).
    مشتری: { $name } ({ $client })
    مبلغ: { $amount } ریال
    اگر همین مبلغ در فایل واریز و برداشت بیاید، دوباره حساب نمی‌شود.
desk-reversed = بارگذاری شمارهٔ { $number } ابطال شد. { $added } ردیف از «{ $file }» دیگر حساب نمی‌شود.
desk-adopted = ارقام بک‌آفیس با { $count } سند اصلاحی پذیرفته شد (بارگذاری شمارهٔ { $number }).

## The calendar

desk-day-closed = روز { $day } تعطیل ثبت شد. مهلت‌های باز با تقویم تازه تنظیم می‌شود.
desk-days-closed = از { $day } تا پایان { $last_day } تعطیل ثبت شد. مهلت‌های باز با تقویم تازه تنظیم می‌شود.
desk-day-opened = بازار در { $day } از { $opens } تا { $ends } باز است. مهلت‌های باز با تقویم تازه تنظیم می‌شود.
desk-halts =
    نمادهای متوقف:
    { $lines }
desk-halt-line = • { $symbol }{ $contracts ->
        [none] { "" }
       *[other] ، همراه با { $contracts } قرارداد آن
    }
desk-no-halts = هیچ نمادی متوقف نیست.
desk-halt-added = توقف { $symbol } ثبت شد و تا وقتی معامله یا قیمت پایانی تازه‌ای بازگشایی آن را نشان دهد، یا شما به آن پایان دهید، برقرار است.
desk-halt-ended = نماد { $symbol } دیگر متوقف نیست.

## Expiry

desk-list-sent = ارسال فهرست { $day } ثبت شد. درخواست‌های آن دیگر تغییر نمی‌کند.
desk-expiry-unsent =
    ⚠️ ارسال فهرست به اتاق پایاپای هنوز ثبت نشده است.
    پایان مهلت: { $cutoff }{ $silent_is ->
        [0] { "" }
       *[other] { "\u000A" }{ $silent } موقعیت در سود هنوز بی‌پاسخ است.
    }
desk-after-expiry =
    ⚠️ { $count } حساب پس از سررسید کسری خواهد داشت یا بی‌پوشش می‌ماند.
    { $lines }
    فهرست: /expiries
desk-after-expiry-line = • مشتری { $client }، پس از { $day }: { $shortfall_is ->
        [0] یک موقعیت فروش بی‌پوشش می‌ماند
       *[other] کسری { $shortfall } ریال
    }
desk-results-missing =
    ⚠️ نتیجهٔ سررسید { $day } هنوز بارگذاری نشده است.
    { $lines }
    تا بارگذاری نتیجه، این موقعیت‌ها باز می‌ماند و وجه تضمین فروشندگان آزاد نمی‌شود.
desk-result-unposted =
    ⚠️ نتیجهٔ سررسید { $day } برای مشتری { $client } در نماد { $symbol } ثبت نشد.
    تعداد قراردادهای آن از موقعیت مشتری بیشتر است. معاملات یا فایل نتیجه را اصلاح کنید.
desk-order-limit = { $order }؛ حد قیمت { $limit } ریال
desk-precaution-line = • سفارش { $order }، مشتری { $client }: معاملات نشان می‌دهد که اجرا شده است، ولی شناسهٔ آن را ندارد. اگر { $side ->
        [buy] خرید
       *[sell] فروش
    } { $quantity } قرارداد { $symbol } هنوز فعال است، آن را لغو کنید.
desk-worksheet =
    🧾 برگهٔ معامله‌گر

    { $lines }

    جمع قراردادها: { $contracts }؛ معلق: { $held }
    تک‌تک سفارش‌ها در reports/{ $file } آمده است. برای آخرین وضعیت /worksheet را بزنید.
desk-paused = ⏸ بستن اجباری مشتری { $client } { $until ->
        [none] تا وقتی که ادامه دهید
       *[other] تا { $until }
    } متوقف شد. سفارش‌های فعال لغو شدند.
desk-resumed = ▶️ توقف مشتری { $client } پایان یافت. سفارشی که موعدش رسیده باشد بی‌درنگ صادر می‌شود.
desk-resumed-waiting = ▶️ توقف مشتری { $client } پایان یافت. سفارش تازه منتظر می‌ماند تا فایل معاملات نشان دهد که سفارش‌های لغوشده اجرا نشده‌اند.
desk-entered = { $count } سفارش «دستی ثبت‌شده» علامت خورد و ارسال نمی‌شود. اگر یکی از آن‌ها لغو شد، آن را هم دستی لغو کنید.
desk-compensatory = سفارش‌های بازار جبرانی: { $count }. روز با معاملاتی بسته می‌شود که پس از پایان این بازار برسد.
desk-owing =
    ⚠️ با نتایج سررسید، موجودی این حساب‌ها از حداقل وجه تضمین کمتر است.
    { $lines }
    به آن‌ها خبر داده شد. حسابی که اخطار ندارد در تسویهٔ روزانهٔ بعدی اخطار می‌گیرد.
