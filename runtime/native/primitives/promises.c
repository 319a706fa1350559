// Promises, and the stream procedures that call no others. `force` calls a procedure, so it is in the prelude.

#include "structures.h"
#include "text.h"

OPERATION("promise?")
bool op_is_promise(Value value) { return is_promise(value); }

OPERATION("make-promise")
Value op_make_promise(Value value) { return is_promise(value) ? value : make_promise(true, value); }

OPERATION("promise-forced?")
bool op_is_forced(Value promise) { return is_forced(promise); }

OPERATION("%make-delay")
Value op_make_delay(Value thunk) { return make_promise(false, thunk); }

// What the thunk of a `delay-force` returns: no value yet, but the promise to go on with.
OPERATION("%chain")
Value op_chain(Value promise) {
    if (!is_promise(promise))
        fail(KIND_TYPE, type_error_arguments("delay-force", 1, promise),
             "delay-force: the expression must give a promise, but it gave %s", brief(promise));
    return make_filled_object(TYPE_CHAINED_PROMISE, 1, promise);
}

OPERATION("%pending?")
bool op_is_pending(Value value) { return is_promise(value) && !is_forced(value); }

// The thunk of a pending promise, or the value of a forced one. Anything else stands for itself.
OPERATION("%promise-content")
Value op_promise_content(Value value) { return is_promise(value) ? promise_content(value) : value; }

static void change_promise(Promise *promise, Header flag, Value content) {
    promise->header |= flag;
    store(&promise->content, content);
}

// Make a pending promise take over the thunk of another, and give the two one state from now on.
static void share_state(Promise *promise, Value next) {
    Value thunk = promise_content(next);
    if (!(promise->header & SHARED_FLAG))
        change_promise(promise, SHARED_FLAG, make_promise(false, thunk));
    change_promise(object_of(promise->content), 0, thunk);
    change_promise(object_of(next), SHARED_FLAG, promise->content);
}

// Record what a promise's thunk returned, unless the thunk has forced the promise itself in the meantime.
OPERATION("%settle!")
Value op_settle(Value promise, Value outcome) {
    if (is_forced(promise))
        return promise;
    if (!has_type(outcome, TYPE_CHAINED_PROMISE))
        change_promise(promise_state(promise), FORCED_FLAG, outcome);
    else if (is_forced(object_fields(outcome)[0]))
        change_promise(promise_state(promise), FORCED_FLAG, promise_content(object_fields(outcome)[0]));
    else
        share_state(object_of(promise), object_fields(outcome)[0]);
    return promise;
}

// Streams

OPERATION("stream-pair?")
bool op_is_stream_pair(Value value) { return is_stream_pair(value); }

static bool is_stream(Value value) { return value == NIL || is_stream_pair(value); }

OPERATION("%check-stream")
Value op_check_stream(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_stream, "a stream", FAMILY_STREAM);
}

OPERATION("%check-stream-pair")
Value op_check_stream_pair(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_stream_pair, "a stream that is not empty", FAMILY_STREAM);
}

// The first elements of the streams that are `caller`'s arguments from the second on, or #f if one is empty.
OPERATION("%stream-cars")
Value op_stream_cars(Value caller, Value streams) {
    ListBuilder firsts = {0};
    bool has_ended = false;
    for (int64_t position = 2; is_pair(streams); streams = cdr(streams), position++) {
        Value stream = car(streams);
        if (!is_stream_pair(stream)) {
            op_check_stream(caller, make_fixnum(position), (Arguments){1, &stream});
            has_ended = true;
        }
        add_element(&firsts, has_ended ? FALSE : car(stream));
    }
    return has_ended ? FALSE : finish_list(&firsts, NIL);
}

OPERATION("stream")
Value op_stream(Arguments items) {
    Value stream = NIL;
    for (size_t i = items.count; i-- > 0;)
        stream = cons(items.items[i], make_promise(true, stream));
    return stream;
}

OPERATION("list->stream")
Value op_list_to_stream(Value list) { return op_stream(list_elements(list)); }
