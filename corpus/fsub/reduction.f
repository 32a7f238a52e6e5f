/* Call by value, from the left, and never under a lambda. */
(lambda a:Top. a) (lambda b:Top. b);                              //=> λb: Top. b
(lambda X. lambda a:X. a) [Top -> Top];                           //=> λa: Top → Top. a
(lambda X. lambda a:X. a) [Top -> Top] (lambda b:Top. b);         //=> λb: Top. b
(lambda a:Top. lambda _:Top. a) ((lambda b:Top. b) (lambda Y. lambda c:Y. c)); //=> accepted
(lambda X. lambda Y<:X. lambda c:Y. c) [Top] [All Z. Z];          //=> λc: (∀Z <: Top. Z). c
lambda a:Top. (lambda b:Top. b) a;                                //=> λa: Top. (λb: Top. b) a
eval (lambda p:All X. X->X. p [All X. X->X] p) (lambda Y. lambda y:Y. y); //=> λY <: Top. λy: Y. y
(lambda F<:Top->Top. lambda f:F. f f) [Top->Top] (lambda b:Top. b); //=> λb: Top. b
(lambda f:(Top->Top)->Top. f (lambda a:Top. a)) (lambda b:Top. b); //=> λb: Top. b
(lambda p:All X<:Top->Top. X->Top. p [Top->Top] (lambda b:Top. b)) (lambda X. lambda x:X. x); //=> λb: Top. b
