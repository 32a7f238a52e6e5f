/* Ghelli's judgment. With "All Z<:S. Z" as the negation of S, each round of subtyping comes back to
   the same question under one more variable, so there is neither a proof nor a failure. */
Start <: All X. All Z<:(All Y<:X. All W<:Y. W). Z;                //=> accepted
check Start <: All X<:Start. All Z<:X. Z;                         //=> undecided
check Start <: All X<:Start. Top;                                 //=> accepted
