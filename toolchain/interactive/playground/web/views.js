// The frame that holds the report's views. embedded.js, among the report's scripts, lists the messages.

export class Views {
  #ready;

  /** `listeners` has a function for each type of message that is wanted from the frame. */
  constructor(frame, listeners) {
    this.frame = frame;
    this.#ready = new Promise((ready) => {
      addEventListener("message", ({ source, data }) => {
        if (source === frame.contentWindow) ({ ...listeners, ready })[data.type]?.(data);
      });
    });
    frame.src = "views.html";
  }

  async tell(type, fields) {
    await this.#ready;
    this.frame.contentWindow.postMessage({ type, ...fields }, "*"); // a sandboxed frame has no origin to name
  }
}
