/* A declared variable has a type but no value, so reduction ends where it needs one. */
Number;
Even <: Number;
two : Even;
+ : Number -> Number -> Number;
choose : All X. X -> X -> X;

two;                                                              //=> two
+ two two;                                                        //=> + two two
choose [Even] two;                                                //=> choose [Even] two
(lambda n:Number. n) two;                                         //=> (λn: Number. n) two
(lambda X<:Number. lambda n:X. n) [Even] (choose [Even] two two); //=> (λn: Even. n) (choose [Even] two two)
(lambda _:Top. choose) (lambda t:Top. t) [Number];                //=> choose [Number]
choose [Even] (+ two two);                                        //=> rejected

/* A later declaration hides an earlier one, whose uses keep their meaning. */
Even;
check two : Number;                                               //=> accepted
check two : Even;                                                 //=> rejected

lost : Odd;                                                       //=> rejected
lost;                                                             //=> rejected
