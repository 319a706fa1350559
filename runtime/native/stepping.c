// The stepper, which carries out one instruction at a time from the image's table, as runtime/machine/execution.py
// does.
//
// Translated code handles only the common case of each instruction. It comes here when an instruction is about to
// fail, when the stack needs more room, when a collection is due and when a limit is near. So errors and limits are
// exact, and cost it nothing. Code that runs only once is not translated at all, and is run here too.

#include "stepping.h"
#include "evaluator/syntax.h"

enum { ROOM_TO_SPARE = LONGEST_PATH }; // the stack's ceiling is raised this far, so that any block's saves then fit

static Value input_value(const InstructionEntry *instruction, size_t index) {
    Value operand = operand_at(instruction->inputs, index);
    if ((uint8_t)operand != TAG_CONTENTS)
        return constant_value(operand);
    if (machine.registers[operand >> 8] == UNSET)
        fail_unset_register((unsigned)(operand >> 8));
    return machine.registers[operand >> 8];
}

// The first two inputs are the procedure, and whether it must be told that `#t` and the like evaluate to themselves.
static Value call_scheme_operation(size_t count, Value *inputs) {
    if (inputs[1] == TRUE && is_unique(inputs[2]) && inputs[2] != NIL)
        return TRUE;
    for (size_t i = 2; i < count; i++)
        inputs[i] = parameters_datum(inputs[i]);
    return call_nested(inputs[0], (Arguments){count - 2, inputs + 2});
}

static Value expression_value(const InstructionEntry *instruction) {
    enum { FEW = 8 };
    if (!instruction->operation && !instruction->operation_name)
        return input_value(instruction, 0);
    size_t count = instruction->inputs.count;
    Value few[FEW] = {0}, *inputs = count <= FEW ? few : scratch(count * sizeof(Value));
    for (size_t i = 0; i < count; i++)
        inputs[i] = input_value(instruction, i);
    if (instruction->operation)
        return instruction->operation->code(instruction->operation, count, inputs);
    return call_scheme_operation(count, inputs);
}

// Carry out an instruction, and return the label that it jumps to, or #f if it does not.
static Value execute(const InstructionEntry *instruction) {
    Value *target = &machine.registers[instruction->target];
    switch ((InstructionKind)instruction->kind) {
    case ASSIGN:
        *target = expression_value(instruction);
        break;
    case ASSIGN_LABEL:
        *target = label_at(input_value(instruction, 0), image.sites[machine.site].after);
        break;
    case PERFORM:
        expression_value(instruction);
        break;
    case BRANCH:
        if (machine.registers[REG_FLAG] == UNSET)
            fail_unset_flag();
        return machine.registers[REG_FLAG] == FALSE ? FALSE : input_value(instruction, 0);
    case GOTO: {
        Value label = input_value(instruction, 0);
        if (!is_label(label))
            fail_not_a_label(label);
        move_site_to(label_site(label));
        return label;
    }
    case SAVE:
        if ((uintptr_t)(machine.top + ROOM_TO_SPARE) > (uintptr_t)machine.ceiling)
            raise_ceiling(ROOM_TO_SPARE);
        stack_push(instruction->target, *target);
        break;
    case RESTORE:
        *target = stack_pop(instruction->target);
        break;
    case STOP:
        break;
    }
    return FALSE;
}

// Carry out the instruction at a position, and return the position of the next. `*jump` is the label, if it jumps.
static Position step(Position pc, Value *jump) {
    const InstructionEntry *instruction = &image.instructions[pc];
    machine.pc = pc;
    move_site_to(instruction->site);
    if (image.counts && machine.instructions >= machine.steps_allowed)
        fail_step_limit();
    *jump = execute(instruction);
    machine.instructions += image.counts;
    return *jump == FALSE ? pc + 1 : position_of(*jump);
}

// A dead register is not a root: it may hold the head of a stream that the program has long since walked past.
static void clear_dead_registers(Operands live) {
    Value *kept = scratch(live.count * sizeof(Value));
    for (size_t i = 0; i < live.count; i++)
        kept[i] = machine.registers[operand_at(live, i)];
    for (size_t i = 0; i < image.register_count; i++)
        if (is_pointer(machine.registers[i]))
            machine.registers[i] = UNASSIGNED;
    for (size_t i = 0; i < live.count; i++)
        machine.registers[operand_at(live, i)] = kept[i];
}

// The safe point before an instruction, at which these registers are live.
static void attend_if_needed(Position pc, Operands live) {
    if (!needs_attention())
        return;
    machine.pc = pc;
    move_site_to(image.instructions[pc].site);
    clear_dead_registers(live);
    safe_point();
}

void publish(Position pc, Value *top, Value *next_free) {
    const InstructionEntry *instruction = &image.instructions[pc];
    machine.pc = pc;
    machine.top = top;
    heap.free = next_free;
    move_site_to(instruction->site);
    machine.instructions += instruction->uncounted_instructions;
    machine.pushes += instruction->uncounted_pushes;
    if (instruction->peak >= 0 && top + instruction->peak > machine.deepest)
        machine.deepest = top + instruction->peak;
}

static bool stops_at(Position pc) { return pc == STOPPED || image.instructions[pc].kind == STOP; }

// Run translated code from the routine that starts at a position, and return the position at which it leaves off.
static Position run_translated(Position pc) {
    uint32_t number = image.instructions[pc].routine;
    const RoutineEntry *routine = &image.routines[number];
    attend_if_needed(pc, routine->live);
    Value arguments[ROUTINE_PARAMETERS] = {0};
    for (size_t i = 0; i < routine->arguments.count; i++) {
        Value operand = operand_at(routine->arguments, i);
        arguments[i] = (uint8_t)operand == TAG_CONTENTS ? machine.registers[operand >> 8] : operand;
    }
    pc = image.run_routine(number, arguments);
    if (!stops_at(pc))
        publish(pc, machine.top, heap.free);
    return pc;
}

void run_from(Value label) {
    for (Position pc = position_of(label); !stops_at(pc); pc = step(pc, &label)) {
        if (image.instructions[pc].routine)
            pc = run_translated(pc);
        else if (label != FALSE)
            attend_if_needed(pc, image.labels[label_number(label)].live);
        if (stops_at(pc))
            return;
    }
}
