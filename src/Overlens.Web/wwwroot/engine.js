/** The page's side of worker.js. */
export class Engine {
  #worker;

  /** @type {{ resolve: (result: any) => void, reject: (error: Error) => void }[]} */
  #waiting = [];

  constructor() {
    // A worker from a blob is bound by the page's content security policy. One from a file would not be.
    const source = `import ${JSON.stringify(new URL("worker.js", import.meta.url).href)};`;
    this.#worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })), { type: "module" });
    this.#worker.onmessage = ({ data }) => {
      const caller = this.#waiting.shift();
      if ("error" in data) caller?.reject(new Error(data.error));
      else caller?.resolve(data.result);
    };
    this.#worker.onerror = event => {
      const error = new Error(event.message || "The program didn't load. Check the connection, or update the browser.");
      for (const caller of this.#waiting.splice(0)) caller.reject(error);
    };
  }

  /** Loads the core and the scene. @param {Site} site @returns {Promise<string[]>} The scene's warnings. */
  open(site) {
    return this.#ask({ site }, []);
  }

  /** Tracks and draws. The shot's image is given away. @param {Shot} shot @returns {Promise<Drawn>} */
  draw(shot) {
    return this.#ask({ shot }, [shot.image.data.buffer]);
  }

  /** @param {object} message @param {Transferable[]} transfer */
  #ask(message, transfer) {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      this.#worker.postMessage(message, transfer);
    });
  }
}
