/* Minimal types. /* Comments nest. */ */
check lambda x:Top. x;                                            //=> Top → Top
check lambda X. lambda x:X. x;                                    //=> ∀X <: Top. X → X
check lambda F<:Top->Top. lambda f:F. f f;                        //=> ∀F <: Top → Top. F → Top
check lambda P<:(All X. X->X). lambda p:P. p [P] p;               //=> accepted
check ΛA. ΛB <: A. λb: B. λ_: A. b : ∀A. ∀B <: A. B → B → A;      //=> accepted
check lambda X. lambda x:X. lambda X. x : All X. X -> All Y. X;   //=> accepted

check lambda X. lambda x:X. lambda X. x : All X. X -> All Y. Y;   //=> rejected
check lambda x:Top. x : Top -> Top -> Top;                        //=> rejected
lambda x:Top. x x;                                                //=> rejected
lambda X. lambda x:X. x [Top];                                    //=> rejected
(lambda X. lambda x:X. x) (lambda y:Top. y);                      //=> rejected
(lambda x:Top. x) [Top];                                          //=> rejected
(lambda f:Top->Top. f) (lambda X. lambda x:X. x);                 //=> rejected
(lambda F<:Top->Top. lambda f:F. f) [Top];                        //=> rejected
lambda X<:X. lambda x:X. x;                                       //=> rejected
lambda x:Top. y;                                                  //=> rejected
