## An expiring position, as its holder reads it

expiry-headline =
    { $symbol }: { $type } { $underlying }
    { expiry-contracts } موقعیت { $is_long ->
        [yes] خرید
       *[no] فروش
    }، سررسید { $day }
    { $money }
expiry-money = { $side ->
        [in] در سود، { $distance } ریال در هر سهم
        [out] در زیان، { $distance } ریال در هر سهم
       *[at] بی‌تفاوت
    } (قیمت پایانی { $spot } و قیمت اعمال { $strike } ریال)
expiry-future = { $price ->
        [none] هنوز قیمت تسویه ندارد.
       *[other] آخرین قیمت تسویه: { $price } ریال
    }
expiry-unpriced = قیمت دارایی پایه هنوز نرسیده و در سود یا زیان بودن قرارداد معلوم نیست.
expiry-chosen = ✅ { expiry-contracts }: { $method } (رسید { $receipt })
expiry-silence = اگر درخواستی ندهید، { expiry-contracts } { $method ->
        [lapse] بدون اعمال منقضی می‌شود. اعمال خودکار نیست.
        [physical] در صورت تخصیص باید فیزیکی تسویه شود.
        [cash] نقدی تسویه می‌شود.
       *[future] نقدی تسویه می‌شود و اگر طرف مقابلی پیدا نشود، فیزیکی.
    }
expiry-at-stake = ⚠️ بدون درخواست، با آخرین قیمت پایانی { $amount } ریال از دست می‌دهید.
expiry-cash =
    وجه لازم: { $needed } ریال
    موجودی شما: { $balance } ریال{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ لطفاً { $lacking } ریال دیگر واریز کنید.
    }
expiry-shares =
    سهام لازم: { $needed } سهم { $underlying }
    سهام آزاد شما: { $free } سهم{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ { $lacking } سهم کم دارید.
    }
expiry-shares-unknown =
    سهام لازم: { $needed } سهم { $underlying }
    از موجودی سهام شما اطلاعی نداریم. سهام مسدود یا در وثیقه به حساب نمی‌آید.
expiry-account-at-risk = ⚠️ موجودی شما از وجه تضمین لازم کمتر است و ممکن است کارگزاری درخواست اعمال را نپذیرد.
expiry-halted = نماد دارایی پایه متوقف است. قراردادهای در سود با آخرین قیمت پایانی نقدی تسویه می‌شوند و نیازی به درخواست نیست.
expiry-cutoff = { $stage ->
        [cash] مهلت درخواست تسویه نقدی
        [final] مهلت درخواست تسویه فیزیکی
       *[only] مهلت ثبت یا تغییر درخواست
    }: { $cutoff }
expiry-no-requests = برای این موقعیت دیگر نمی‌توان درخواستی ثبت کرد.
expiry-position-gone = این موقعیت را دیگر ندارید و درخواست شما لغو شد.

## Choosing

expiry-request = { $method }، { $is_maximum ->
        [yes] حداکثر (اکنون { expiry-contracts })
       *[no] { expiry-contracts }
    }{ $out_of_the_money ->
        [yes] ، حتی اگر در زیان یا بی‌تفاوت باشد
       *[no] {""}
    }{ $fraction ->
        [yes] ، با پذیرش تسویه کسری از قرارداد
       *[no] {""}
    }
expiry-preview =
    درخواست { $symbol } هنوز ثبت نشده است. لطفاً بررسی و تأیید کنید.
    { $request }

    { $lines }
expiry-costs = از این مبلغ { $fee } ریال کارمزد و { $tax } ریال مالیات است.
expiry-may-lapse = ⚠️ تسویه نقدی به موافقت طرف مقابل نیاز دارد. اگر طرف مقابلی پیدا نشود، این قراردادها منقضی می‌شوند و چیزی دریافت نمی‌کنید.
expiry-may-turn-physical = تسویه نقدی به موافقت طرف مقابل نیاز دارد. اگر طرف مقابلی پیدا نشود، تسویه فیزیکی است؛ برای هر دو آماده باشید.
expiry-exercise-at-a-loss = ⚠️ این اختیار در سود نیست و اعمال آن از معامله سهم در بازار به‌صرفه‌تر نیست.
expiry-receipt =
    درخواست شما ثبت شد. شماره رسید: { $receipt }
    { $request }

    { $lines }

## The clearing house's result

expiry-result =
    { $symbol }
    { $lines }
expiry-result-count = { $what ->
        [cash] تسویه نقدی
        [physical] تسویه فیزیکی
        [defaulted] تسویه نقدی به علت نکول شما
        [other-defaulted] تسویه نقدی به علت نکول طرف مقابل
        [lapsed] منقضی‌شده بدون اعمال
        [unassigned] پایان‌یافته بدون تخصیص
       *[open] باز مانده برای مرحله فیزیکی
    }: { expiry-contracts }
expiry-result-amount = { $what ->
        [difference] مابه‌التفاوت
        [delivery] بهای سهام
        [fee] کارمزد
        [tax] مالیات
       *[penalty] جریمه نکول
    }: { $amount } ریال { $is_credit ->
        [yes] دریافتی
       *[no] پرداختی
    }
expiry-result-total = در مجموع { $amount } ریال در تاریخ { $day } { $is_credit ->
        [yes] به حساب شما واریز
       *[no] از حساب شما کسر
    } می‌شود.
expiry-result-shares = { $shares } سهم { $underlying } در تاریخ { $day } { $is_credit ->
        [yes] به کد شما
       *[no] از کد شما به طرف مقابل
    } منتقل می‌شود.
expiry-contracts = { $quantity } قرارداد
