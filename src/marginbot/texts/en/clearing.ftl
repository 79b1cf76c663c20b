## Sheets of the list for the clearing house

clearing-three-methods = Option exercise
clearing-cash-stage = Options, cash stage
clearing-physical-stage = Options, physical stage
clearing-futures = Futures, final settlement

## Their columns

clearing-symbol = Symbol
clearing-name = Name
clearing-exchange-code = Exchange code
clearing-client = Client code
clearing-short = Open short
clearing-long = Open long
clearing-method = Method
clearing-physical = Physical quantity
clearing-cash = Cash quantity
clearing-maximum = Maximum
clearing-fraction = Fraction accepted
clearing-out-of-the-money = At or out of the money too

clearing-method-name = { $method ->
        [cash] Cash only
        [cash-then-physical] Cash, then physical
       *[physical] Physical only
    }
