## Layout

term-moment = { term-weekday } { $day } ساعت { $time }
term-weekday = { $weekday_is ->
        [0] دوشنبه
        [1] سه‌شنبه
        [2] چهارشنبه
        [3] پنجشنبه
        [4] جمعه
        [5] شنبه
       *[6] یکشنبه
    }
term-money = { $rials } ریال ({ $tomans } تومان)
term-yes = بله
term-no = خیر
term-item = • { $text }
term-more = … و { $count } مورد دیگر
# Brings its own empty line, above it.
term-paragraph =
    { "" }
    { $lines }

## Accounts

term-status-normal = عادی
term-status-at_risk = در خطر
term-status-margin_call = اخطار وجه تضمین
term-status-unpriced = بدون قیمت
term-light = { $status ->
        [normal] 🟢
        [at_risk] 🟠
        [margin_call] 🔴
       *[unpriced] ⚪
    }
term-price = { $price ->
        [none] بدون قیمت
       *[known] { $price } ریال{ $basis ->
            [stale] { " " }(قیمت قدیمی)
            [estimated] { " " }(برآوردی)
            [never-traded] { " " }(معامله‌نشده)
           *[published] { "" }
        }
    }

## Contracts and expiry

term-future = آتی
term-call = اختیار خرید
term-put = اختیار فروش
term-buy = خرید
term-sell = فروش
term-method-cash = تسویهٔ نقدی
term-method-cash-then-physical = اول نقدی بعد فیزیکی
term-method-physical = تسویهٔ فیزیکی
term-method-lapse = انقضا بدون اعمال
term-outcome-part = { $method }: { $quantity } قرارداد{ $is_chosen ->
        [yes] { "" }
       *[no] { " " }(پیش‌فرض)
    }
term-flag = { $flag ->
        [ready] آماده
        [silent] در سود، بدون درخواست
        [short-afterwards] حساب پس از سررسید کسری خواهد داشت
        [unhedged] زودتر از موقعیت فروشی که پوشش می‌دهد تمام می‌شود
        [no-holdings] دارایی سهام نامعلوم
        [shares] { $shares } سهم کم دارد
        [cash] { $cash } ریال کم دارد
        [at-risk] حساب کسری وجه تضمین دارد
       *[other] { $flag }
    }

## Calls and orders

term-call-open = باز
term-call-cured = جبران‌شده
term-call-liquidating = در حال بستن اجباری
term-call-liquidated = جبران‌شده با بستن اجباری
term-call-unresolved = جبران‌نشده
term-call-withdrawn = لغوشده
term-order = { $progress ->
        [filled] اجراشده
        [withdrawn] لغوشده
        [by-hand] باید دستی ثبت شود
        [posting] در حال ارسال
        [posted] ارسال‌شده
        [waiting] منتظر تأیید ارسال
        [entered] دستی ثبت‌شده
       *[other] { $progress }
    }

## Reaching the client

term-acknowledged = تأییدشده
term-delivered = تحویل‌شده
term-undelivered = تحویل‌نشده
term-phone-now = اکنون تماس بگیرید
term-being-tried = در حال ارسال
term-about = { $about ->
        [expiry] سررسید
       *[call] اخطار وجه تضمین
    }
term-notice = { $kind ->
        [call] اخطار وجه تضمین
        [reminder] یادآوری اخطار
        [liquidation] بستن اجباری
        [call-ended] پایان اخطار
        [expiry-at-stake] سررسید اختیار در سود
        [expiry] یادآوری سررسید
        [choice] درخواست سررسید
        [at-risk] وضعیت در خطر
        [advice] هشدار زودهنگام یا بازگشت به عادی
        [news] اطلاعیهٔ حساب
        [statement] صورت‌حساب روزانه
        [link] اتصال تازه
        [invite] دعوت
        [fill] موقعیت‌های بسته‌شده
       *[other] { $kind }
    }
term-outcome = { $outcome ->
        [queued] در صف
        [sent] ارسال‌شده
        [delivered] تحویل‌شده
        [unreachable] خارج از دسترس
        [superseded] جایگزین یا منقضی شده
        [muted] بی‌صدا
        [failed] ناموفق
        [retry] منتظر تلاش دوباره
        [repeat] تکراری؛ فرستاده نشد
        [out-of-service] سامانهٔ پیامک قطع است
        [withheld] در اجرای موازی فرستاده نشد
       *[other] { $outcome }
    }
