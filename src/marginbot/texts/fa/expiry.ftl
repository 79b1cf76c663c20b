## An expiring position, as its holder reads it

expiry-headline =
    { $symbol }: { $type } { $underlying }
    { expiry-contracts } موقعیت { $is_long ->
        [yes] خرید
       *[no] فروش
    }، سررسید { $day }
    { $money }
expiry-money = { $side ->
        [in] قرارداد برای خریدار «در سود» است، { $distance } ریال در هر سهم
        [out] قرارداد برای خریدار «در زیان» است، { $distance } ریال در هر سهم
       *[at] قرارداد «بی‌تفاوت» است
    } (قیمت پایانی سهم { $spot } ریال، قیمت اعمال { $strike } ریال)
expiry-future = { $price ->
        [none] هنوز قیمت تسویه ندارد.
       *[other] آخرین قیمت تسویه: { $price } ریال
    }
expiry-unpriced = قیمت دارایی پایه هنوز نرسیده و در سود یا زیان بودن قرارداد معلوم نیست.
expiry-chosen = ✅ { $method }: { expiry-contracts } (رسید { $receipt })
expiry-void = ❌ رسید { $receipt } ({ $method }) اکنون شامل هیچ قراردادی نیست{ $is_out_of_the_money ->
        [yes] ، چون این اختیار در سود نیست.
       *[no] .
    }
expiry-awaiting-cash = برای { expiry-contracts } درخواست تسویهٔ نقدی داده‌اید و نتیجهٔ آن هنوز نرسیده است. آنچه در ادامه می‌آید برای قراردادهایی است که نقدی تسویه نشده باشند.
expiry-method = { $method ->
        [cash] { $is_only ->
            [yes] صرفاً نقدی
           *[no] تسویهٔ نقدی
        }
        [cash-then-physical] اول نقدی بعد فیزیکی
       *[physical] { $is_only ->
            [yes] صرفاً فیزیکی
           *[no] تسویهٔ فیزیکی
        }
    }
expiry-silence = اگر درخواستی ندهید، { expiry-contracts } { $method ->
        [lapse] بدون اعمال منقضی می‌شود. اعمال خودکار نیست.
        [physical] در صورت تخصیص باید فیزیکی تسویه شود.
        [cash] نقدی تسویه می‌شود.
        [unassigned] بدون هیچ پرداختی پایان می‌یابد.
       *[future] نقدی تسویه می‌شود و اگر طرف مقابلی پیدا نشود، فیزیکی.
    }
expiry-at-stake = ⚠️ اگر درخواست اعمال ندهید، { $amount } ریال از دست می‌دهید (با آخرین قیمت پایانی).
expiry-cash =
    وجه لازم: { MONEY($needed) }{ $others_is ->
        [0] {""}
       *[other] {"\u000A"}برای دیگر سررسیدهای شما: { $others } ریال
    }
    موجودی شما: { $balance } ریال{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ { MONEY($lacking) } کم دارید.
    }
expiry-shares =
    سهام لازم: { $needed } سهم { $underlying }{ $others_is ->
        [0] {""}
       *[other] {"\u000A"}برای دیگر سررسیدهای شما: { $others } سهم
    }
    { $free ->
        [none] از دارایی سهام شما اطلاعی نداریم. سهام مسدود یا در وثیقه به حساب نمی‌آید.
       *[other] سهام آزاد شما: { $free } سهم
    }{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ { $lacking } سهم کم دارید.
    }
expiry-proceeds-cash = دریافتی شما در صورت تسویهٔ نقدی، با آخرین قیمت پایانی: <b>{ MONEY($amount) }</b>{ $fee_is ->
        [0] {""}
       *[other] ، پیش از کسر { $fee } ریال کارمزد
    }
expiry-proceeds-shares = دریافتی شما در صورت تسویهٔ فیزیکی: <b>{ $shares } سهم { $underlying }</b>
expiry-proceeds-price = دریافتی شما در صورت تسویهٔ فیزیکی، بابت سهام: <b>{ MONEY($amount) }</b>، پیش از کسر کارمزد و مالیات
expiry-account-at-risk = ⚠️ موجودی شما از وجه تضمین لازم کمتر است و ممکن است کارگزاری درخواست اعمال را نپذیرد.
expiry-afterwards =
    پس از سررسید { $day }، با آخرین قیمت پایانی و درخواست‌های کنونی:
    وضعیت در آن زمان: { $status }
    موجودی در آن زمان: { $balance } ریال
    وجه تضمین لازم در آن زمان: { $required } ریال{ $shortfall_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ کسری در آن زمان: { $shortfall } ریال
    }
expiry-lost-hedge = ⚠️ موقعیت خرید { $hedge } زودتر از موقعیت فروش { $short } تمام می‌شود و دیگر زیان آن را محدود نمی‌کند.
expiry-halted = نماد دارایی پایه متوقف است. اگر تا سررسید متوقف بماند، قراردادهای در سود بدون نیاز به درخواست، با آخرین قیمت پایانی نقدی تسویه می‌شوند. اگر بازگشایی شود، باید مثل همیشه درخواست بدهید.
expiry-halted-future = نماد دارایی پایه متوقف است. اگر تا سررسید متوقف بماند، تسویهٔ نقدی با آخرین قیمت تسویه انجام می‌شود.
expiry-cutoff = { $stage ->
        [cash] مهلت درخواست تسویهٔ نقدی
        [final] مهلت درخواست تسویهٔ فیزیکی
       *[only] مهلت ثبت یا اصلاح درخواست
    }: { $cutoff }
expiry-no-requests = دیگر نمی‌توان درخواستی ثبت کرد.
expiry-position-gone = این موقعیت را دیگر ندارید و درخواست شما لغو شد.

## Choosing

expiry-request = { $method }، { $is_maximum ->
        [yes] حداکثر (اکنون { expiry-contracts })
       *[no] { expiry-contracts }
    }{ $out_of_the_money ->
        [yes] ، حتی اگر در زیان یا بی‌تفاوت باشد
       *[no] {""}
    }{ $fraction ->
        [yes] ، با پذیرش تسویهٔ بخشی از یک قرارداد
       *[no] {""}
    }
expiry-preview =
    درخواست { $symbol } هنوز ثبت نشده است. لطفاً بررسی و تأیید کنید.
    { $request }

    { $lines }
expiry-costs = وجه لازم شامل { $fee } ریال کارمزد{ $tax_is ->
        [0] {""}
       *[other] {" "}و { $tax } ریال مالیات
    } است.
expiry-if-unmatched = تسویهٔ نقدی به موافقت طرف مقابل نیاز دارد. اگر طرف مقابلی پیدا نشود، { $then ->
        [lapse] قراردادهای نقدی منقضی می‌شوند و چیزی دریافت نمی‌کنید.
        [next-stage] قراردادهای نقدی منقضی می‌شوند، مگر اینکه برای آن‌ها درخواست تسویهٔ فیزیکی هم بدهید.
       *[physical] ممکن است تسویه به‌صورت فیزیکی انجام شود؛ برای هر دو آماده باشید.
    }
expiry-replaces = این درخواست جایگزین رسید { $receipt } می‌شود.
expiry-bad-split = برای تقسیم، تعداد نقدی باید از ۱ تا { $most } قرارداد باشد. بقیه فیزیکی تسویه می‌شود.
expiry-exercise-at-a-loss = ⚠️ این اختیار در سود نیست و اعمال آن نسبت به معاملهٔ سهم در بازار سودی ندارد.
expiry-receipt =
    درخواست شما ثبت شد. شمارهٔ رسید: { $receipt }
    { $request }

    { $lines }

## The clearing house's result

expiry-result =
    { $symbol }
    { $lines }
expiry-result-corrected = این نتیجه جایگزین نتیجه‌ای است که پیش‌تر فرستاده بودیم.
expiry-result-count = { $what ->
        [cash] تسویهٔ نقدی
        [physical] تسویهٔ فیزیکی
        [defaulted] تسویهٔ نقدی به علت نکول شما
        [other-defaulted] تسویهٔ نقدی به علت نکول طرف مقابل
        [lapsed] منقضی‌شده بدون اعمال
        [unassigned] پایان‌یافته بدون تخصیص
        [ended] پایان‌یافته بدون تسویه
       *[open] باقی‌مانده برای مرحلهٔ فیزیکی
    }: { expiry-contracts }
expiry-result-amount = { $what ->
        [difference] مابه‌التفاوت
        [delivery] بهای سهام
        [fee] کارمزد
        [tax] مالیات
       *[penalty] جریمهٔ نکول
    }: { $amount } ریال { $is_credit ->
        [yes] دریافتی
       *[no] پرداختی
    }
expiry-result-total = در مجموع <b>{ MONEY($amount) }</b> در تاریخ { $day } { $is_credit ->
        [yes] به حساب شما واریز
       *[no] از حساب شما کسر
    } می‌شود.
expiry-result-shares = { $shares } سهم { $underlying } در تاریخ { $day } { $is_credit ->
        [yes] به کد شما
       *[no] از کد شما به طرف مقابل
    } منتقل می‌شود.
expiry-result-withdrawn =
    نتیجهٔ تسویه‌ای که برای { $day } فرستاده بودیم لغو شد
    { $lines }
    این موقعیت‌ها و مبالغ آن‌ها به وضع پیشین برگشت. نتیجهٔ درست را برایتان می‌فرستیم.

## For the desk

expiry-cash-results-missing =
    ⚠️ نتایج مرحلهٔ نقدی { $day } هنوز بارگذاری نشده است.
    { $lines }
    تا بارگذاری نشود، در مرحلهٔ فیزیکی امروز قراردادهایی هم شمرده می‌شوند که شاید تسویه شده باشند.
expiry-result-unpriced = ⚠️ نتایج سررسید { $symbol } در { $day } ثبت نشد، چون خود آن یا دارایی پایه‌اش قیمت ندارد. با بارگذاری قیمت آن روز ثبت می‌شود.
expiry-result-not-in-the-money = { $symbol } در { $day } در سود نبوده و نمی‌تواند نقدی تسویه شده باشد. تاریخ ردیف و قیمت آن روز را بررسی کنید یا این هشدار را نادیده بگیرید (--force).
expiry-results-too-early = فایل خالی نتایج به قراردادهای { $day } پایان می‌دهد، اما مهلت درخواست تا { $cutoff } است. آن را پس از پاسخ اتاق پایاپای بارگذاری کنید یا این هشدار را نادیده بگیرید (--force).
expiry-results-wait = این نتایج پس از بستن روز ثبت می‌شود: { $names }
expiry-results-short = قرارداد آتی همیشه کامل تسویه می‌شود، اما در این ردیف‌ها بخشی از موقعیت باقی مانده و بدون پرداخت پایان می‌یابد: { $names }
expiry-results-unanswered = این مشتریان درخواست تسویهٔ فیزیکی داده‌اند اما ردیفی ندارند و قراردادهایشان منقضی می‌شود: { $names }
expiry-results-no-stage = در { $names } مرحلهٔ تسویه‌ای برای موقعیت‌های باز نیست و این فایل خالی اثری ندارد.

expiry-contracts = { $quantity } قرارداد

## In chat

expiry-nothing = در چند روز معاملاتی آینده هیچ‌یک از موقعیت‌های شما سررسید نمی‌شود.
expiry-positions =
    موقعیت‌های نزدیک به سررسید { $name } ({ $client }). یکی را انتخاب کنید.
    { $lines }
expiry-positions-row = { $mark } { $symbol }: { expiry-contracts } موقعیت { $is_long ->
        [yes] خرید
       *[no] فروش
    }، { $day }{ $at_stake_is ->
        [0] {""}
       *[other] ؛ بدون درخواست { $at_stake } ریال از دست می‌رود
    }
expiry-position = { $lines }
expiry-for-account =
    { $text }

    حساب: { $name } ({ $client })
expiry-ask-quantity = چند قرارداد { $symbol }؟ عددی از ۱ تا { $most } بنویسید.
expiry-ask-split = چند قرارداد { $symbol } نقدی تسویه شود؟ عددی از ۱ تا { $most } بنویسید. بقیه فیزیکی تسویه می‌شود.
expiry-ask-consent =
    ⚠️ { $symbol } در سود نیست و اعمال آن ممکن است به زیان شما باشد.
    { $headline }

    با این حال می‌خواهید اعمال شود؟
expiry-ask-withdraw =
    درخواست { $symbol } لغو شود؟
    پس از لغو، مانند آن است که برای این قراردادها درخواستی نداده باشید.
expiry-button-all = { $method }: همه ({ expiry-contracts })
expiry-button-split = بخشی نقدی، بخشی فیزیکی
expiry-button-confirm = ✅ تأیید و ثبت
expiry-button-every = همه ({ expiry-contracts })
expiry-button-maximum = حداکثر
expiry-button-type = تعداد دلخواه
expiry-button-out-of-the-money = { $is_on ->
        [yes] ☑
       *[no] ☐
    } اعمال حتی در زیان
expiry-button-fraction = { $is_on ->
        [yes] ☑
       *[no] ☐
    } پذیرش تسویهٔ بخشی از یک قرارداد
expiry-button-consent = بله، اعمال شود
expiry-button-change = اصلاح درخواست
expiry-button-withdraw = لغو درخواست
expiry-button-sure = بله، لغو شود
expiry-button-back = بازگشت
expiry-button-others = همهٔ سررسیدها
expiry-button-again = درخواست تازه
expiry-button-previous = قبلی
expiry-button-next = بعدی

## In the desk's chat

expiry-command-expiries = سررسیدها: پاسخ‌ها، بی‌پاسخ‌ها و کمبود وجه یا سهام
expiry-command-request = ثبت درخواست تلفنی مشتری برای سررسید
expiry-command-clearing = فهرست اتاق پایاپای
expiry-command-matching = پیش‌نمایش تطبیق و تخصیص
expiry-ask-client = کدام مشتری تماس گرفته است؟ کد او را بنویسید.
expiry-nothing-for = { $name } ({ $client }) موقعیت نزدیک به سررسید ندارد.
expiry-ask-symbol = کدام نماد؟ آن را بنویسید.
expiry-ask-totals =
    جمع بازار { $symbol } را بنویسید: در خط اول خریداران و در خط دوم فروشندگان.
    در هر خط به ترتیب تعداد نقدی، اول نقدی بعد فیزیکی، فیزیکی و اگر هست بی‌پاسخ. برای نمونه:
    ۵۰، ۳۰، ۲۰
    ۰، ۶۰، ۴۰
expiry-ask-sent =
    آیا همین فهرست { $day } به اتاق پایاپای فرستاده شده است؟
    پس از تأیید، هیچ مشتری نمی‌تواند درخواست آن روز را ثبت، اصلاح یا لغو کند. این کار بازگشت‌پذیر نیست.
expiry-button-request = درخواست تلفنی
expiry-button-clearing = فهرست اتاق پایاپای
expiry-button-matching = پیش‌نمایش تخصیص
expiry-button-totals = با جمع کل بازار
expiry-button-sent = ثبت ارسال فهرست
expiry-button-sent-sure = بله، فرستاده شده است
expiry-entered =
    برای { $client } ثبت شد و به او اطلاع داده می‌شود:

    { $text }
