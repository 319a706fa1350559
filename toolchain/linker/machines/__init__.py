"""Users' own register machines, as in sections 5.1 and 5.2: finding one in their files, and running it.

machine_search     the machine that a command's arguments mean, as one of the `found_machines`
made_machines      takes the machines that a Scheme program makes out of that program
loaded_machines    makes a controller ready to run, and runs it
"""
