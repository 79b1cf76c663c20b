## `notice-x` goes out by SMS as `sms-x`, with the same values, inside the frame.
## A Persian SMS is billed by parts of 67 characters.

sms-frame =
    { $body }
    حساب { $client }، پیام { $number }{ $broker ->
        [none] { "" }
       *[named] { "\u000A" }{ $broker }
    }{ $phone ->
        [none] { "" }
       *[given] ، { $phone }
    }

sms-call =
    { $why ->
        [moved] مهلت تازهٔ اخطار وجه تضمین
        [corrected] اخطار اصلاحی وجه تضمین
        [paid] اخطار وجه تضمین؛ بخشی واریز شد
        [opening] یادآوری اخطار وجه تضمین
        [last] یادآوری اخطار وجه تضمین
       *[other] اخطار وجه تضمین
    }
    کسری: { $shortfall } ریال
    تا { $deadline } واریز کنید یا موقعیت ببندید؛ وگرنه کارگزاری آن را می‌بندد.
sms-call-pending = { sms-call }
sms-liquidation =
    مهلت تمام شد و سفارش بستن اجباری موقعیت صادر شد.
    کسری: { $shortfall } ریال
    با واریز فوری، بخش اجرانشده لغو می‌شود.{ $owing_is ->
        [0] { "" }
       *[other] { " " }پس از بستن هم حدود { $owing } ریال کسری می‌ماند.
    }
sms-overdue =
    مهلت اخطار وجه تضمین تمام شد.
    کسری: { $shortfall } ریال
    لطفاً فوراً واریز کنید و با کارگزاری تماس بگیرید.
sms-cured = کسری شما جبران شد و اخطار وجه تضمین { $day } پایان یافت.
sms-liquidated = کسری شما با بستن اجباری موقعیت جبران شد و اخطار { $day } پایان یافت.
sms-unresolved =
    کسری اخطار وجه تضمین { $day } جبران نشد.
    مبلغ: { $shortfall } ریال
    لطفاً فوراً واریز کنید؛ وگرنه ممکن است دوباره اخطار بگیرید.
sms-withdrawn = اخطار وجه تضمین { $day } به مبلغ { $shortfall } ریال وارد نبود و لغو شد. پوزش می‌خواهیم.

sms-expiry =
    سررسید { $symbols }: { $day }{ $at_stake_is ->
        [0] { "" }
       *[other] { "\u000A" }بدون درخواست اعمال به کارگزاری، { $at_stake } ریال از دست می‌دهید.
    }{ $cash_is ->
        [0] { "" }
       *[other] { "\u000A" }وجه لازم برای تسویه: { $cash } ریال
    }{ $shares_is ->
        [0] { "" }
       *[other] { "\u000A" }سهام لازم برای تحویل: { $shares } سهم
    }
    مهلت درخواست: { $cutoff }
sms-after-expiry = { $shortfall_is ->
        [0] با سررسید { $day } یک موقعیت فروش شما بی‌پوشش می‌ماند.
       *[other] پس از سررسید { $day } حدود { $shortfall } ریال کسری خواهید داشت.
    } پیش از آن واریز کنید، موقعیت ببندید یا با کارگزاری تماس بگیرید.
sms-choice = درخواست شما برای { $symbol } با رسید { $receipt } ثبت شد: { $request }
sms-choice-withdrawn = درخواست سررسید شما برای { $symbol } لغو شد. اگر به خواست شما نبوده، فوراً با کارگزاری تماس بگیرید.
sms-choice-changed =
    درخواست سررسید شما برای { $symbol } با معامله یا قیمت تازه تغییر کرد:
    { $outcomes }

sms-invite =
    دریافت پیام‌های وجه تضمین در تلگرام:
    { $link }
    ویژهٔ شما، معتبر تا { $expires_at }
sms-invite-bale =
    دریافت پیام‌های وجه تضمین در پیام‌رسان:
    { $link }
    ویژهٔ شما، معتبر تا { $expires_at }
sms-paused = { sms-overdue }
sms-owing = با نتیجهٔ سررسید { $shortfall } ریال کسری دارید. لطفاً پیش از { $day } واریز کنید.

## What the gateway's approved templates say, for the audit trail. A template has no variants, and
## must stay as docs/sms.md gives it.

sms-template-call =
    اخطار وجه تضمین
    کسری: { $shortfall } ریال
    تا { $deadline } واریز کنید یا موقعیت ببندید؛ وگرنه کارگزاری آن را می‌بندد.
sms-template-liquidation =
    مهلت تمام شد و سفارش بستن اجباری موقعیت صادر شد.
    کسری: { $shortfall } ریال
    با واریز فوری، بخش اجرانشده لغو می‌شود.
sms-template-overdue = { sms-overdue }
sms-template-cured = { sms-cured }
sms-template-liquidated = { sms-liquidated }
sms-template-withdrawn = { sms-withdrawn }
sms-template-expiry =
    سررسید موقعیت‌های شما نزدیک است.
    زیان در صورت ندادن درخواست اعمال: { $at_stake } ریال
    لازم برای تسویه: { $needs }
    مهلت درخواست: { $cutoff }
sms-needs = { $cash } ریال و { $shares } سهم
sms-template-after-expiry = با سررسید { $day } حساب شما بی‌پوشش یا دچار کسری می‌شود. کسری برآوردی: { $shortfall } ریال. پیش از آن واریز کنید، موقعیت ببندید یا با کارگزاری تماس بگیرید.
sms-template-owing = { sms-owing }
sms-template-choice = درخواست سررسید شما برای { $symbol } ثبت، اصلاح یا لغو شد. اگر انتظار آن را نداشتید، فوراً با کارگزاری تماس بگیرید.
sms-template-invite = { sms-invite }
sms-template-invite-bale = { sms-invite-bale }
