## Status

account-status =
    { $headline }
    { $name } ({ $client })
    { $parts }
account-headline = { $light } { $state ->
        [called] حساب اخطار وجه تضمین (کال مارجین) دارد
        [margin_call] موجودی از حداقل وجه تضمین کمتر است
        [at_risk] حساب در وضعیت «در خطر» است
        [unpriced] یکی از موقعیت‌ها قیمت ندارد
       *[normal] وضعیت حساب عادی است
    }
account-overview =
    { $name } ({ $client })
    { $headline }
account-call =
    مبلغ کسری: <b>{ MONEY($shortfall) }</b>
    مهلت: <b>{ $deadline }</b>

    اخطار فقط با جبران کامل کسری پایان می‌یابد:
    { $ways }

    در غیر این صورت، کارگزاری موظف است موقعیت‌ها را تا حد جبران کسری ببندد.
account-overdue =
    مبلغ کسری: <b>{ MONEY($shortfall) }</b>
    مهلت { $deadline } تمام شد. لطفاً همین حالا این مبلغ را واریز کنید و با کارگزاری تماس بگیرید.
account-liquidating =
    سفارش‌های بستن اجباری در انتظار اجرا:
    { $lines }
account-short =
    مبلغ کسری: <b>{ MONEY($shortfall) }</b>
    تا جبران آن فقط می‌توانید موقعیت‌ها را کاهش دهید. { $status ->
        [margin_call] اگر موجودی در تسویهٔ روزانهٔ بعدی هم کمتر از حداقل باشد، اخطار صادر می‌شود.
       *[at_risk] این وضعیت اخطار وجه تضمین نیست و مهلتی ندارد.
    }
account-shortfall = مبلغ کسری: <b>{ MONEY($shortfall) }</b>
account-unpriced = قیمتی برای { $symbols } در دست نیست؛ وجه تضمین بدون آن حساب شده است و رقم واقعی ممکن است بیشتر باشد.
account-figures =
    موجودی: { $balance } ریال{ $pending ->
        [none] { "" }
       *[other] { "\u000A" }{ $pending }
    }
    وجه تضمین لازم: { $required } ریال
    حداقل وجه تضمین: { $minimum } ریال
account-withdrawable = قابل برداشت: { $amount } ریال
account-pending = { $sign ->
        [plus] دریافتی در راه، بابت سررسید
       *[minus] پرداختی پیش رو، بابت سررسید
    }: { $amount } ریال
account-extra = وجه تضمین لازم، { $percent } درصد وجه تضمین اضافی کارگزاری را هم دارد.
account-extra-coming = از پایان روز { $day }، کارگزاری { $percent } درصد بیش از بورس وجه تضمین می‌خواهد.
account-day = { $sign ->
        [plus] سود قراردادهای آتی در { $day }: { $amount } ریال
        [minus] زیان قراردادهای آتی در { $day }: { $amount } ریال
       *[zero] سود یا زیان قراردادهای آتی در { $day }: ندارد
    }
account-step = { $sign ->
        [plus] ➕ { $what ->
            [gain] سود قراردادهای آتی
            [traded] سود معاملات تازهٔ قراردادهای آتی، به آخرین قیمت پایانی
            [premium] دریافت بابت فروش اختیار
            [fees] برگشت کارمزد
            [unexplained] دیگر افزایش‌ها به گزارش بک‌آفیس
           *[cash] واریز و دیگر دریافت‌ها
        }
       *[minus] ➖ { $what ->
            [gain] زیان قراردادهای آتی
            [traded] زیان معاملات تازهٔ قراردادهای آتی، به آخرین قیمت پایانی
            [premium] پرداخت بابت خرید اختیار
            [fees] کارمزد
            [unexplained] دیگر کاهش‌ها به گزارش بک‌آفیس
           *[cash] برداشت و دیگر پرداخت‌ها
        }
    }: { $amount } ریال
account-positions = موقعیت‌های باز و قیمت پایانی آن‌ها:
account-no-positions = این حساب موقعیت باز ندارد.
account-position = • { $symbol }: { $quantity } قرارداد موقعیت { $is_long ->
        [yes] خرید
       *[no] فروش
    }، { $price }
account-cover = 🛡 پوشش { $quantity } قرارداد { $short } با { $other ->
        [shares] سهام مسدودشده
       *[contract] { $other }
    }
account-as-of = با قیمت‌های { $day } و همهٔ معاملات و واریزهای ثبت‌شده پس از آن.

## The statement

account-statement =
    صورت‌حساب { $name } ({ $client })
    { $days }
account-no-statement = هنوز صورت‌حسابی وجود ندارد. نخستین صورت‌حساب پس از نخستین تسویهٔ روزانه آماده می‌شود.
account-statement-day = { $light } { $day }: { $status }
account-statement-close =
    موجودی پایان روز: { $balance } ریال{ $pending ->
        [none] { "" }
       *[other] { "\u000A" }{ $pending }
    }
    وجه تضمین لازم: { $required } ریال
account-chart-pending =
    { $account }
    { $pending }
    این مبلغ در وضعیت حساب اثر دارد، اما در موجودیِ نمودار نیامده است.

## For the desk

account-for-desk =
    { $status }

    { $lines }
account-contact =
    تلفن: { $phone ->
        [none] ثبت نشده
       *[known] { $phone }
    }
    گفت‌وگوهای متصل: { $chats }
account-call-state = { $is_repeat ->
        [yes] اخطار دوباره
       *[no] اخطار
    }: { $state }؛ پیام: { $notice }
account-close-last = آخر از همه بسته شود: { $symbols }

## Why this amount

account-why =
    جزئیات محاسبهٔ حساب { $client }
    { $parts }
account-why-start =
    ۱) موجودی
    { $day ->
        [none] در آغاز
       *[known] پایان روز { $day }
    }: { $balance } ریال
account-gain =
    { $sign ->
        [plus] ➕ سود
       *[minus] ➖ زیان
    } { $symbol }: { $amount } ریال
    { $is_trade ->
        [yes] { $is_long ->
            [yes] خرید
           *[no] فروش
        } به قیمت { $start } ریال و تسویه به { $price }
       *[no] موقعیت { $is_long ->
            [yes] خرید
           *[no] فروش
        }؛ قیمت از { $start } ریال به { $price } رسید
    }
    ({ $quantity } قرارداد × اندازهٔ { $size } × { $change } ریال)
account-why-closed = پایان روز { $day }: { $balance } ریال
account-why-now = اکنون: { $balance } ریال
account-why-counted = با احتساب این مبلغ: { $amount } ریال
account-why-funds = { $has_pending ->
        [yes] موجودی با احتساب مبلغ سررسید
       *[no] موجودی
    } ({ $amount } ریال)
account-why-margin = ۲) وجه تضمین لازم
account-margin =
    • { $symbol }: { $total } ریال
    { $quantity } قرارداد × { $each } ریال
    (هر قرارداد: { $how })
account-each-future = { $percent } درصد × اندازهٔ { $size } × { $price }{ $step_is ->
        [0] { "" }
        [1] { "" }
       *[other] ، گردشده به مضرب بعدی { $step } ریال
    }
account-each-option = وجه تضمین اولیهٔ { $initial } ریال + اندازهٔ { $size } × { $price }
account-each-published = طبق رقم اعلام‌شده
account-each-adjusted = همان رقم پیش از تعدیل قرارداد
account-margin-cover = • پوشش { $quantity } قرارداد { $short } با { $other ->
        [shares] سهام مسدودشده
       *[contract] { $other }
    }: { $total } ریال
account-margin-none = • { $symbol }: { $is_free ->
        [yes] موقعیت خرید اختیار وجه تضمین ندارد
       *[no] قیمت ندارد و حساب نشده است
    }
account-margin-extra = • وجه تضمین اضافی کارگزاری، { $percent } درصد: { $total } ریال
account-why-required =
    جمع: { $required } ریال
    حداقل وجه تضمین: { $minimum } ریال
account-why-shortfall =
    ۳) کسری: { $shortfall } ریال
    یعنی وجه تضمین لازم ({ $required } ریال) منهای { $funds }. اخطار وقتی صادر می‌شود که موجودی از حداقل کمتر شود، و وقتی پایان می‌یابد که به وجه تضمین لازم برسد.
account-why-excess =
    ۳) مازاد: { $excess } ریال
    یعنی { $funds } منهای وجه تضمین لازم ({ $required } ریال). حساب کسری ندارد.

## What if

account-if =
    برآورد برای حساب { $client }؛ چیزی ثبت نشده است
    { $parts }
account-if-deposit = اگر { MONEY($amount) } { $is_deposit ->
        [yes] واریز
       *[no] برداشت
    } شود
account-if-overdrawn = ⛔ مجاز نیست: اکنون حداکثر { $most } ریال قابل برداشت است.
account-if-move = اگر { $underlying ->
        [none] همهٔ قیمت‌ها
       *[named] قیمت { $underlying }
    } { $percent } درصد { $is_fall ->
        [yes] کاهش
       *[no] افزایش
    } یابد
account-if-trade =
    اگر { $quantity } قرارداد { $symbol } به قیمت { MONEY($price) } { $is_buy ->
        [yes] خریده
       *[no] فروخته
    } شود
    وجه تضمین اولیه: { $initial } ریال
    کارمزد: { $fee } ریال
    { $verdict ->
        [reduces] ✅ مجاز است: فقط موقعیت را کاهش می‌دهد.
        [uncovers] ⚠️ موقعیت را کاهش می‌دهد، اما پوششی را از بین می‌برد و وجه تضمین لازم بالا می‌رود.
        [restricted] ⛔ مجاز نیست: تا وضعیت حساب عادی نشود، فقط کاهش موقعیت ممکن است.
        [lacking] ⛔ مجاز نیست: { MONEY($lacking) } دیگر لازم دارد.
       *[allowed] ✅ مجاز است: موجودی کافی است.
    }
account-if-status = { $light } وضعیت: { $status } (اکنون: { $before })
account-if-call = { $ends ->
        [yes] با این کار کسری اخطار جبران می‌شود.
       *[no] اخطار وجه تضمین همچنان برقرار می‌ماند.
    }
account-if-move-in-call = تغییر قیمت به‌خودی‌خود اخطار کنونی را پایان نمی‌دهد؛ کسری آن با آخرین قیمت پایانی سنجیده می‌شود.
account-assumptions = فرض شده است که موقعیت‌ها و وجه نقد تغییر نکند{ $holds ->
        [futures] { " " }و قیمت آتی به همان درصدِ دارایی پایه جابه‌جا شود
        [options] { " " }و ارزش زمانی اختیارها ثابت بماند
       *[any] { " " }و قیمت قراردادها فقط با دارایی پایه جابه‌جا شود
    }. قیمت‌های واقعی ممکن است فرق کند.
account-unknown-symbol = قراردادی با نماد «{ $symbol }» پیدا نشد. لطفاً املای نماد را بررسی کنید.
account-expired = نماد { $symbol } در { $day } سررسید شده است و دیگر معامله نمی‌شود.
account-no-quantity = هر معامله دست‌کم یک قرارداد لازم دارد.

## The prices that change the status

account-triggers =
    قیمت‌هایی که وضعیت حساب { $client } را تغییر می‌دهد
    { $parts }
account-trigger-of = { $name }، با آخرین قیمت { $spot } ریال:
account-trigger = { $status ->
        [at_risk] 🟠 در خطر
       *[margin_call] 🔴 اخطار
    }: { $price } ریال ({ $percent } درصد { $falling ->
        [yes] کاهش
       *[no] افزایش
    })
account-triggers-alone = این‌ها قیمت پایانی است و هر دارایی پایه جداگانه سنجیده شده؛ با تغییر هم‌زمان چند دارایی، وضعیت ممکن است زودتر تغییر کند.
account-no-triggers = { $status ->
        [margin_call] حساب هم‌اکنون کسری وجه تضمین دارد. برای دیدن راه‌های جبران /status را بزنید.
        [unpriced] یکی از موقعیت‌ها قیمت ندارد و این محاسبه فعلاً ممکن نیست.
       *[other] تغییر قیمت هیچ دارایی پایه‌ای به‌تنهایی، از ۹۹ درصد کاهش تا ۲۰۰ درصد افزایش، وضعیت حساب را بدتر نمی‌کند.
    }

## Covers

account-covers =
    اعلام پوشش، وجه تضمین لازم حساب { $client } را { $saves } ریال کم می‌کند

    { $lines }

    { $effect ->
        [cures] با این کار همهٔ کسری بدون واریز وجه جبران می‌شود.
        [reduces] پس از آن { MONEY($left) } کسری می‌ماند.
       *[nothing] این کار به واریز وجه نیاز ندارد.
    } پوشش فقط پس از اعلام به کارگزاری حساب می‌شود{ $has_shares ->
        [yes] ، و سهامِ به‌کاررفته در آن مسدود می‌ماند.
       *[no] .
    }
account-no-covers = پوشش تازه‌ای که وجه تضمین را کم کند پیدا نشد. موقعیت فروش را می‌توان با اختیار دیگری با همان دارایی پایه و سررسید پوشش داد. موقعیت فروشِ اختیار خرید با سهام خودتان هم پوشش می‌یابد.
account-margin-stated = • { $quantity } قرارداد { $short }، به رقم مسدود در بک‌آفیس: { $total } ریال
