// The server words everything. Whatever comes from it goes into text nodes, never into markup.

const POLL_MS = 600;
const NOTE_MS = 5000;
const ROOM_FOR_A_KEYBOARD_PX = 1100;
const $ = (selector, root = document) => root.querySelector(selector);
const { language, labels, officers } = await (await fetch("labels")).json();

let client = "";
let run = "";
let asked = 0;
let answered = 0;
let pending = 0;
const read = new Map();

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Redraws only on a change, so that focus, a selection or a drag survives the polling.
function draw(parent, data, build) {
  const drawn = JSON.stringify(data);
  if (parent.drawn === drawn) return;
  const buttons = () => [...parent.querySelectorAll("button")];
  const focused = buttons().indexOf(document.activeElement);
  parent.drawn = drawn;
  parent.replaceChildren(...build(data));
  buttons()[focused]?.focus({ preventScroll: true });
}

function flash(node, text) {
  node.textContent = text;
  node.hidden = false;
  clearTimeout(node.timer);
  node.timer = setTimeout(() => (node.hidden = true), NOTE_MS);
}

const address = (path, query) => `${path}?${new URLSearchParams({ client, ...query })}`;

async function post(url, body) {
  document.body.ariaBusy = String(++pending > 0);
  try {
    const answer = await (await fetch(url, { method: "POST", body })).json();
    if (answer.problem) flash($("#problem"), answer.problem);
    return answer;
  } catch {
    flash($("#problem"), labels.failed);
    return {};
  } finally {
    await refresh();
    document.body.ariaBusy = String(--pending > 0);
  }
}

const act = (action, chat = "client") => post(address("act", { chat }), JSON.stringify(action));

// A control that moves the clock locks the others, so that a double click does not jump twice.
async function control(action) {
  $("#controls").inert = $("#jumps").inert = true;
  await act(action);
  if (action.do === "jump") openBoard();
  $("#controls").inert = $("#jumps").inert = false;
}

// The address signs the browser in as the chosen officer, and leads on to the board.
function openBoard() {
  $("#board").src = $("#own-tab").href = `board/${$("#officer").value}`;
}

// A board whose service has gone would go on asking for it.
function leaveBoard() {
  if (run) $("#board").src = "about:blank";
  run = "";
}

class Phone {
  constructor(side) {
    this.side = side;
    this.root = $(`#${side}`);
    this.root.append($("#phone").content.cloneNode(true));
    this.log = $(".log", this.root);
    this.commands = $(".commands", this.root);
    this.keyboard = $(".keyboard", this.root);
    this.keyboard.hidden = innerHeight < ROOM_FOR_A_KEYBOARD_PX;
    // When a keyboard or the command list opens, the newest message moves up with it.
    new ResizeObserver(() => this.log.lastChild && this.reveal(this.log.lastChild)).observe(this.log);
    const form = $("form", this.root);
    const picker = $("[type=file]", form);
    form.onsubmit = (event) => {
      event.preventDefault();
      if (form.text.value.trim()) this.say(form.text.value);
      form.reset();
    };
    picker.onchange = () => {
      const [file] = picker.files;
      if (file) post(address("upload", { chat: side, name: file.name }), file);
      picker.value = "";
    };
    $(".attach", form).onclick = () => picker.click();
    $(".show-commands", form).onclick = () => (this.commands.hidden = !this.commands.hidden);
    $(".show-keys", form).onclick = () => (this.keyboard.hidden = !this.keyboard.hidden);
  }

  async act(action) {
    this.commands.hidden = true;
    const { toast } = await act(action, this.side);
    if (toast) flash($(".toast", this.root), toast);
  }

  say(text) {
    return this.act({ do: "say", text });
  }

  show(owner, title, subtitle, chat) {
    $(".avatar", this.root).textContent = [...title][0];
    $("h2", this.root).textContent = title;
    $("header p", this.root).textContent = subtitle;
    $(".show-keys", this.root).hidden = !chat.keyboard.length;
    if (chat.contact_key && this.owner !== owner) this.keyboard.hidden = false;
    draw(this.keyboard, [chat.keyboard, chat.contact_key], () =>
      chat.keyboard.map((row) =>
        buttonRow(row.map((key) => [key, () => (key === chat.contact_key ? this.act({ do: "contact" }) : this.say(key))])),
      ),
    );
    draw(this.commands, chat.commands, () =>
      chat.commands.map(([name, meaning]) =>
        element(
          "button",
          { onclick: () => this.say(`/${name}`) },
          element("bdi", {}, meaning),
          element("code", { dir: "ltr" }, `/${name}`),
        ),
      ),
    );
    if (this.owner !== owner) this.log.replaceChildren();
    this.owner = owner;
    this.showMessages(chat.messages);
  }

  showMessages(messages) {
    const old = new Map([...this.log.children].map((node) => [node.number, node]));
    let changed = null;
    messages.forEach((message, place) => {
      const node = old.get(message.id) ?? this.log.appendChild(element("article", { number: message.id }));
      old.delete(message.id);
      const isNewDay = message.day !== messages[place - 1]?.day;
      node.className = message.from_bot ? "received" : "sent";
      draw(node, [message, isNewDay], () => {
        changed = node;
        return this.bubble(message, isNewDay);
      });
    });
    old.forEach((node) => node.remove());
    if (changed) this.reveal(changed);
  }

  // Its end, unless that would hide its first line, which says what has happened.
  reveal(node) {
    const end = node.offsetTop + node.offsetHeight - this.log.clientHeight + 12;
    this.log.scrollTop = Math.min(end, node.offsetTop - 6);
  }

  bubble(message, isNewDay) {
    const url = address(`attachment/${message.id}`, { chat: this.side, run });
    const body = element("div", { className: "bubble" });
    if (message.has_photo) {
      const onload = () => this.reveal(this.log.lastChild);
      const picture = element("img", { src: url, alt: labels.picture, onload });
      body.append(element("button", { className: "photo", onclick: () => enlarge(url) }, picture));
    }
    if (message.file) {
      const icon = $(".logo svg").cloneNode(true);
      $("use", icon).setAttribute("href", "#icon-file");
      const link = { className: "file", href: url, download: message.file };
      body.append(element("a", link, icon, element("bdi", {}, message.file)));
    }
    if (message.text) body.append(...message.text.split("\n").map((line) => this.line(line)));
    body.append(element("time", {}, message.time));
    const press = (data) => () => this.act({ do: "press", message: message.id, data });
    const rows = message.buttons.map((row) => buttonRow(row.map(([text, data]) => [text, press(data)])));
    const day = isNewDay ? [element("div", { className: "day" }, message.day)] : [];
    return [...day, element("div", { className: "message" }, body, ...rows)];
  }

  // As in Telegram, each line takes its direction from its first letter and commands can be tapped.
  line(text) {
    const parts = text.split(/((?<![\w/:.])\/[a-z]\w*)/).map((part, place) =>
      place % 2 ? element("button", { className: "command", dir: "ltr", onclick: () => this.say(part) }, part) : part,
    );
    return element("p", { dir: "auto" }, ...parts);
  }
}

function buttonRow(buttons) {
  const keys = buttons.map(([text, onclick]) => element("button", { dir: "auto", onclick }, text));
  return element("div", { className: "row" }, ...keys);
}

function enlarge(url) {
  $("#picture img").src = url;
  $("#picture").showModal();
}

function showClients(clients) {
  for (const { code, received } of clients) {
    if (code === client || !read.has(code)) read.set(code, received);
  }
  const rows = clients.map((row) => ({ ...row, unread: row.received - read.get(row.code) }));
  draw($("#clients"), [rows, client], () =>
    rows.map(({ code, name, status, standing, unread }) => {
      const onclick = () => {
        client = code;
        refresh();
      };
      return element(
        "button",
        { className: status, value: code, title: code, ariaPressed: String(code === client), onclick },
        element("bdi", {}, name),
        element("small", {}, standing),
        unread ? element("b", {}, unread.toLocaleString(language)) : "",
      );
    }),
  );
}

function showMarket({ jumps, underlyings, contracts, is_open }) {
  draw($("#jumps"), jumps, () =>
    jumps.map(({ jump, label, when }) =>
      element(
        "button",
        { value: jump, onclick: () => control({ do: "jump", to: jump }) },
        label,
        element("small", {}, when),
      ),
    ),
  );
  draw($("#underlyings"), [run, underlyings.map(({ symbol }) => symbol)], () =>
    underlyings.map(({ symbol, most }) => {
      const oninput = ({ target }) => act({ do: "move", symbol, percent: Number(target.value) });
      const slider = element("input", { type: "range", dir: "ltr", min: -most, max: most, oninput });
      return element("label", {}, element("bdi", {}, symbol), slider, element("small"), element("span"));
    }),
  );
  underlyings.forEach(({ percent, move, price }, place) => {
    const [, slider, change, next] = $("#underlyings").children[place].children;
    if (!pending) slider.value = percent;
    change.textContent = move;
    change.className = ["down", "", "up"][Math.sign(percent) + 1];
    next.textContent = price;
  });
  draw($("#contracts"), [contracts, is_open], () =>
    contracts.map(({ symbol, price, held }) => {
      const trade = (side, quantity) => {
        const onclick = () => control({ do: "trade", symbol, quantity });
        const title = is_open ? "" : labels.closed;
        return element("button", { className: "quiet", disabled: !is_open, title, onclick }, labels[side]);
      };
      const cells = [[element("bdi", {}, symbol)], [price], [held], [trade("sell", -1), trade("buy", 1)]];
      return element("tr", {}, ...cells.map((content) => element("td", {}, ...content)));
    }),
  );
}

function showAccount(account, { name, status }) {
  $("#account-name").textContent = name;
  for (const [figure, { text }] of Object.entries(account)) $(`#${figure}`).textContent = text;
  const whole = Math.max(account.balance.rials, account.required.rials * 1.25, 1);
  $("#gauge").className = status;
  for (const figure of ["balance", "minimum", "required"]) {
    $(`#gauge-${figure}`).style.setProperty("--share", Math.max(0, account[figure].rials) / whole);
  }
  // The amount starts as the shortfall, and what the visitor types stays until that changes.
  const amount = $("#deposit").amount;
  const offered = `${client} ${account.shortfall.text}`;
  if (amount.offered !== offered) amount.value = account.shortfall.rials ? account.shortfall.text : "";
  amount.offered = offered;
}

function show(state) {
  if (run !== state.run) {
    read.clear();
    openBoard();
  }
  ({ run, client } = state);
  const chosen = state.clients.find(({ code }) => code === client);
  $("#day").textContent = state.day;
  $("#time").textContent = state.time;
  $("#session").textContent = state.is_open ? labels.open : labels.closed;
  $("#session").className = state.is_open ? "up" : "";
  showClients(state.clients);
  showMarket(state);
  showAccount(state.account, chosen);
  phones.client.show(run + client, chosen.name, labels["client-phone"], state.chats.client);
  phones.desk.show(run, labels.desk, labels["desk-phone"], state.chats.desk);
}

async function refresh() {
  const [turn, shown] = [++asked, client];
  const state = await fetch(address("state")).then((response) => response.json()).catch(() => undefined);
  if (turn < answered || shown !== client) return;
  answered = turn;
  // The client is gone: another tab has started again, or the desk has reversed their file.
  if (state?.problem) return void (client = "");
  $("#veil").hidden = Boolean(state);
  $("#veil-text").textContent = state === null ? labels.preparing : labels.stopped;
  $("#veil .spinner").hidden = state !== null;
  if (state) show(state);
  else leaveBoard();
}

const phones = { client: new Phone("client"), desk: new Phone("desk") };
Object.assign(document.documentElement, { lang: language, dir: language === "fa" ? "rtl" : "ltr" });
document.title = labels.title;
for (const node of document.querySelectorAll("[data-label]")) node.textContent = labels[node.dataset.label];
for (const node of document.querySelectorAll("[data-hint]")) {
  node.ariaLabel = labels[node.dataset.hint];
  if (node.matches("input")) node.placeholder = node.ariaLabel;
  if (node.matches("button, iframe")) node.title = node.ariaLabel;
}
$("#officer").append(...officers.map((name) => new Option(name)));
$("#officer").onchange = openBoard;
$("#picture").onclick = () => $("#picture").close();
$("#restart").onclick = () => {
  client = "";
  leaveBoard();
  post("restart");
};
$("#deposit").onsubmit = (event) => {
  event.preventDefault();
  control({ do: "deposit", amount: event.target.amount.value });
};

(async function poll() {
  try {
    if (!document.hidden) await refresh();
  } finally {
    setTimeout(poll, POLL_MS);
  }
})();
