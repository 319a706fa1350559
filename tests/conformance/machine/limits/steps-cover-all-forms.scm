; Compiled, each of these forms is an assign and a goto. The limit is on their sum, so the third form cannot finish.
1
2
3
