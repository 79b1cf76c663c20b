term-moment = { $weekday_is ->
        [0] Monday
        [1] Tuesday
        [2] Wednesday
        [3] Thursday
        [4] Friday
        [5] Saturday
       *[6] Sunday
    } { $day } at { $time }
term-yes = Yes
term-no = No
