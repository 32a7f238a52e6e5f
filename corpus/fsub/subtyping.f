/* Each rule of subtyping, where it applies and where it does not. */
Animal;
Bird <: Animal;
Wren <: Bird;
Stone <: Top;
Feeder <: Animal -> Bird;

check Wren <: Top;                                                //=> accepted
check Top <: Top;                                                 //=> accepted
check Wren <: Wren;                                               //=> accepted
check Wren <: Animal;                                             //=> accepted
check Animal <: Wren;                                             //=> rejected
check Top <: Animal;                                              //=> rejected
check Stone <: Animal;                                            //=> rejected

check Animal -> Wren <: Bird -> Bird;                             //=> accepted
check Wren -> Wren <: Bird -> Wren;                               //=> rejected
check Bird -> Animal <: Bird -> Bird;                             //=> rejected
check (Wren -> Top) -> Stone <: (Bird -> Bird) -> Stone;          //=> accepted
check Feeder <: Wren -> Animal;                                   //=> accepted
check Animal -> Bird <: Feeder;                                   //=> rejected

/* The full rule compares the bounds, and then the bodies under the smaller one. */
check All X<:Animal. X <: All Y<:Bird. Bird;                      //=> accepted
check ∀X. X → X <: ∀X <: Bird. X → ⊤;                             //=> accepted
check All X<:Bird. X <: All X<:Animal. X;                         //=> rejected
check All X. All Y. X <: All X. All Y. Y;                         //=> rejected
check All X. X <: Top -> Top;                                     //=> rejected
check Top -> Top <: All X. Top;                                   //=> rejected
check Fish <: Top;                                                //=> rejected
