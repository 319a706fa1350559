// The stepper, which carries out one instruction at a time from the image's table, as runtime/machine/execution.py
// does.
//
// Translated code handles only the common case of each instruction. It comes here when an instruction is about to
// fail, when the stack needs more room, and when a limit is near. So errors and limits are exact, and cost it nothing.

#include "stepping.h"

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
        if (label_site(label))
            machine.site = label_site(label);
        return label;
    }
    case SAVE:
        if (machine.ceiling - machine.top < ROOM_TO_SPARE)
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

static Value run_steps(void) {
    for (;;) {
        const InstructionEntry *instruction = &image.instructions[machine.pc];
        if (instruction->site)
            machine.site = instruction->site;
        if (image.counts && machine.instructions >= machine.steps_allowed)
            fail_step_limit();
        Value label = execute(instruction);
        machine.instructions += image.counts;
        uint32_t next = label == FALSE ? machine.pc + 1 : image.labels[label_number(label)].address;
        if (next == UINT32_MAX || image.instructions[next].kind == STOP)
            return DONE;
        if (image.instructions[next].entry)
            return LABEL(image.instructions[next].entry);
        machine.pc = next;
    }
}

Value step_from(PLACE) {
    publish(pc, top, next_free);
    return run_steps();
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

Value attend_to(Value label) {
    const LabelEntry *entry = &image.labels[label_number(label)];
    publish(entry->address, machine.top, heap.free);
    if ((uintptr_t)heap.free > (uintptr_t)heap.limit) {
        clear_dead_registers(entry->live);
        safe_point();
    }
    return image.counts && is_near_step_limit(machine.instructions) ? run_steps() : label;
}
