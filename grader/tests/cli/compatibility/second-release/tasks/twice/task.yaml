name: twice
time_limit: 10
memory_limit: 256
infile: ""
outfile: ""
n_input: 2
score_type: GroupMul
score_type_parameters: [[30, 1], [70, 1]]
