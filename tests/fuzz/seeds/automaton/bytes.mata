@NFA-explicit
%Alphabet-auto
%Initial q0 \
 q1
%Final "q 2"
q0 65 q1 # comment
q1 66 "q 2"
