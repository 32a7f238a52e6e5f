/* Church booleans, pairs and numerals, with the subtypes that bounds give them. */

/* The first choice has a type of its own, below that of all booleans. */
check lambda X. lambda Y<:X. lambda N<:X. lambda y:Y. lambda n:N. y //=> accepted
  : All X. All Y<:X. All N<:X. Y -> N -> Y;
check All X. All Y<:X. All N<:X. Y -> N -> Y                      //=> accepted
  <: All X. All Y<:X. All N<:X. Y -> N -> X;
check lambda X. lambda Y<:X. lambda N<:X. lambda y:Y. lambda n:N. n //=> rejected
  : All X. All Y<:X. All N<:X. Y -> N -> Y;

/* Negation. */
(lambda b:All X. X->X->X. lambda X. lambda y:X. lambda n:X. b [X] n y) //=> λsecond: Top → Top. second second
  (lambda X. lambda y:X. lambda n:X. y)
  [Top] (lambda first:Top. first) (lambda second:Top->Top. second second);

/* The first half of a pair. */
(lambda A. lambda B. lambda a:A. lambda b:B. lambda R. lambda k:A->B->R. k a b) //=> λleft: Top. left
  [Top->Top] [Top] (lambda left:Top. left) (lambda Z. lambda right:Z. right)
  [Top->Top] (lambda a:Top->Top. lambda _:Top. a);

/* Two, twice over, applied to the identity. */
(lambda two:All X. (X->X)->X->X. lambda X. two [X->X] (two [X]))  //=> λzero: Top → Top. zero zero
  (lambda X. lambda s:X->X. lambda z:X. s (s z))
  [Top] (lambda n:Top. n) (lambda zero:Top->Top. zero zero);
