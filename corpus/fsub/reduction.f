/* Call by value, from the left, and never under a lambda. */
(lambda a:Top. a) (lambda a:Top->Top. a);                         //=> λa: Top → Top. a
(lambda X. lambda a:X. a) [Top -> Top];                           //=> λa: Top → Top. a
(lambda X. lambda a:X. a) [Top -> Top] (lambda a:Top. a);         //=> λa: Top. a
(lambda a:Top. lambda _:Top. a) ((lambda a:Top. a) (lambda X. lambda a:X. a)); //=> accepted
(lambda X. lambda Y<:X. lambda a:Y. a) [Top] [All Z. Z -> Z];     //=> λa: (∀Z <: Top. Z → Z). a
lambda b:Top. (lambda a:Top. a) b;                                //=> λb: Top. (λa: Top. a) b
eval (lambda p:All Z. Z->Z. p [All Z. Z->Z] p) (lambda X. lambda a:X. a); //=> λX <: Top. λa: X. a
(lambda F<:Top->Top. lambda f:F. f f) [Top->Top] (lambda a:Top. a); //=> λa: Top. a
(lambda f:(Top->Top)->Top. f (lambda a:Top. a)) (lambda a:Top. a); //=> λa: Top. a
(lambda p:All X<:Top->Top. X->Top. p [Top->Top] (lambda a:Top. a)) (lambda X. lambda a:X. a); //=> λa: Top. a
