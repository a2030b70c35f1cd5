// The page holds the files and the user's choices, and sends them all with each request.
// Names and cells go in as text only. The server escapes the HTML of an answer.
"use strict";

const byId = (id) => document.getElementById(id);
const form = byId("more");
const address = (path) => path + location.search;

let files = []; // the data, and then any stresses
let corrections = {}; // the kind, the roles and the codes, as the user has set them
let layout = ""; // the sheet and the encoding for which they were set
let answered = null; // the files and options of the answer on show, which its report must use too
let running = null; // the AbortController of the request in hand

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function menu(id, label, choices, value, onChange) {
  const select = element("select", { id, ariaLabel: label }, ...choices.map(([key, text]) => new Option(text, key)));
  select.value = value;
  select.addEventListener("change", () => onChange(select.value));
  return select;
}

// Replace what an element holds, and keep the keyboard's focus where it was.
function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...children);
  if (focused) byId(focused)?.focus();
}

// Choosing the data

function start(chosen, options = {}) {
  files = chosen;
  corrections = {};
  form.reset();
  for (const select of form.querySelectorAll("[data-columns]")) select.replaceChildren();
  for (const group of form.querySelectorAll("details")) group.open = false;
  byId("reading").hidden = byId("result").hidden = true;
  showFields("");
  choose(options);
}

// Set some options, each in its field if it has one, and analyse again.
function choose(options) {
  for (const [name, value] of Object.entries(options)) {
    const field = form.elements.namedItem(name);
    if (name === "ignore") assign(value, "");
    else if (!field) corrections[name] = value;
    else {
      if ("columns" in field.dataset) field.add(new Option(value));
      field.value = value;
      if (value) field.closest("details").open = true;
    }
  }
  analyse();
}

// Give a column a role, or with "" none.
function assign(column, role) {
  const { kind, codes, ignore = [], ...roles } = corrections;
  const lostCodes = roles.event === column || role === "event" || role === "censored";
  for (const [other, name] of Object.entries(roles)) if (name === column) delete corrections[other];
  if (lostCodes) delete corrections.codes;
  corrections.ignore = ignore.filter((name) => name !== column);
  if (role) corrections[role] = column;
  else corrections.ignore.push(column);
}

// Asking the server

async function* messages(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function asked() {
  const fields = Object.fromEntries(new FormData(form));
  const chosen = `${fields.sheet}\n${fields.encoding}`;
  if (chosen !== layout) corrections = {};
  layout = chosen;
  return { files, options: { ...fields, ...corrections } };
}

async function analyse(wantsReport = false) {
  const request = wantsReport ? answered : asked();
  running?.abort();
  const own = (running = new AbortController());
  const began = Date.now();
  const body = new FormData();
  request.files.forEach((file) => body.append("files", file));
  body.append("options", JSON.stringify(request.options));
  if (wantsReport) body.append("report", "yes");
  else {
    byId("questions").replaceChildren();
    byId("result").classList.add("stale");
    byId("download").disabled = true;
  }
  showStresses();
  let stage = "Starting";
  showProgress(stage);
  try {
    const limit = Number(document.body.dataset.limit);
    if (files.some((file) => file.size > limit)) throw new Error(`A file may be at most ${limit / 1e6} MB.`);
    const response = await fetch(address("analyse"), { method: "POST", body, signal: own.signal });
    if (!response.ok) throw new Error(await response.text());
    for await (const message of messages(response)) {
      if (own.signal.aborted) break;
      stage = message.stage ?? stage;
      showProgress(stage, Math.floor((Date.now() - began) / 1000));
      if (message.table) showTable(message.table);
      if (message.answer) showAnswer(message.answer, request);
      if (message.question) showProblem(message.question);
      if (message.report) save(message.report);
    }
  } catch (error) {
    const lost = "The data could not be sent. If the file has changed, choose it again. Otherwise check that relbook serve is still running.";
    if (!own.signal.aborted) showProblem({ text: error instanceof TypeError ? lost : error.message, choices: [] });
  } finally {
    if (running === own) {
      running = null;
      showProgress("");
    }
  }
}

function save(report) {
  const href = URL.createObjectURL(new Blob([report], { type: "text/html" }));
  element("a", { href, download: files[0].name.replace(/\.\w+$/, "") + "-report.html" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// Showing what comes back

function showProgress(stage, seconds = 0) {
  const text = stage && `${stage}…${seconds > 1 ? ` ${seconds} s` : ""}`;
  if (byId("stage").textContent !== text) byId("stage").textContent = text;
  byId("abandon").hidden = !stage;
}

function showStresses() {
  byId("drop-stresses").hidden = files.length < 2;
  byId("drop-stresses").textContent = `Remove ${files[1]?.name}`;
}

function showFields(command) {
  for (const field of form.querySelectorAll(".field")) {
    const commands = field.dataset.commands.split(" ");
    field.hidden = command ? !commands.includes(command) : !field.closest("details").matches(":last-of-type");
  }
  for (const group of form.querySelectorAll("details")) group.hidden = !group.querySelector(".field:not([hidden])");
  byId("work").hidden = false;
}

function showTable(table) {
  const names = table.columns.map((column) => column.name);
  byId("reading").hidden = false;
  byId("kind").value = table.kind;
  byId("extent").textContent = `${files[0].name}, ${table.rows.toLocaleString("en")} rows`;
  byId("undo").hidden = !Object.values(corrections).some((value) => value.length);
  const heads = table.columns.map((column, i) => {
    const roles = [["", "Not used"], ...(column.role === "kept" ? [["kept", "Used in the analysis"]] : []), ...table.menu];
    const select = menu(`role-${i}`, `Role of ${column.name}`, roles, column.role, (role) => {
      if (role !== "kept") assign(column.name, role);
      analyse();
    });
    return element("th", { scope: "col" }, column.name, select);
  });
  const cell = (column, i) => element("td", { className: column.role ? "" : "unused" }, column.cells[i]);
  const rows = table.columns[0].cells.map((_, i) => element("tr", {}, ...table.columns.map((column) => cell(column, i))));
  const head = element("thead", {}, element("tr", {}, ...heads));
  refill(byId("preview"), element("table", {}, head, element("tbody", {}, ...rows)));
  showCodes(table.codes);
  for (const select of form.querySelectorAll("[data-columns]")) {
    const value = select.value;
    select.replaceChildren(...[...new Set(["", ...names, value])].map((name) => new Option(name, name)));
    select.value = value;
  }
  showFields(table.command);
}

// The codes are sent once every word has a meaning.
function showCodes(codes) {
  if (!codes) return byId("codes").replaceChildren();
  const meanings = new Map(codes.words);
  const labels = codes.words.map(([word], i) => {
    const shown = word ? `“${word}”` : "a blank";
    const outcomes = ["", ...codes.outcomes].map((outcome) => [outcome, outcome]);
    const select = menu(`code-${i}`, `Meaning of ${shown}`, outcomes, meanings.get(word), (outcome) => {
      meanings.set(word, outcome);
      if (![...meanings.values()].every(Boolean)) return;
      assign(codes.column, "event");
      choose({ codes: [...meanings].map((pair) => pair.join("=")).join(",") });
    });
    return element("label", {}, `${shown} means `, select);
  });
  refill(byId("codes"), element("span", {}, `In “${codes.column}”:`), ...labels);
}

function question({ text, choices }) {
  const buttons = choices.map(([label, options]) => element("button", { type: "button", onclick: () => choose(options) }, label));
  const prompt = ["", "\nIf this is true, press it:"][choices.length] ?? "\nWhich of these is true?";
  const asking = element("p", {}, text + prompt);
  return element("div", { className: "question" }, asking, element("div", { className: "choices" }, ...buttons));
}

function showProblem(problem) {
  byId("result").hidden = true;
  byId("questions").replaceChildren(question(problem));
  if (problem.field) {
    const field = form.elements.namedItem(problem.field);
    field.closest("details").open = true;
    field.focus();
  }
}

function showAnswer(answer, request) {
  answered = request;
  byId("questions").replaceChildren(...answer.questions.map(question));
  byId("answer").innerHTML = answer.html;
  byId("checks").innerHTML = answer.details;
  byId("counts").textContent = answer.counts.join("; ");
  for (const id of ["title", "command", "python"]) byId(id).textContent = answer[id];
  byId("result").classList.remove("stale");
  byId("download").disabled = false;
  byId("result").hidden = false;
}

// What the user can do

// The cells stay on show, so that they can be mended or given headings.
function pasted(text) {
  byId("cells").value = text;
  byId("pasting").open = true;
  start([new File([text], "pasted.txt")]);
}

// A file is taken out of its input, so that the same file can be chosen again after it has been edited.
function onFile(id, use) {
  byId(id).addEventListener("change", ({ target }) => {
    const [file] = target.files;
    target.value = "";
    if (file) use(file);
  });
}

onFile("file", (file) => start([file]));
onFile("stress-file", (file) => {
  files = [files[0], file];
  choose({ stress_column: "", stress_sheet: "" });
});
byId("drop-stresses").addEventListener("click", () => {
  files = [files[0]];
  choose({ stress_column: "", stress_sheet: "" });
});
byId("use-cells").addEventListener("click", () => pasted(byId("cells").value));
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.closest?.("input[type=text], textarea") && text.includes("\n")) pasted(text);
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  start([event.dataTransfer.files[0]]);
});
for (const button of document.querySelectorAll("[data-example]")) {
  button.addEventListener("click", async () => {
    const example = await (await fetch(address(`examples/${button.dataset.example}`))).json();
    start(example.files.map(([name, text]) => new File([text], name)), example.options);
  });
}
byId("kind").addEventListener("change", ({ target }) => {
  corrections = { kind: target.value };
  analyse();
});
byId("undo").addEventListener("click", () => {
  corrections = {};
  analyse();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  analyse();
});
form.addEventListener("change", ({ target }) => target.matches("select, [type=checkbox]") && analyse());
byId("abandon").addEventListener("click", () => {
  running?.abort();
  if (!byId("result").classList.contains("stale")) return;
  showProblem({ text: "The analysis was stopped. Press “Update the answer” to run it again.", choices: [] });
});
byId("download").addEventListener("click", () => analyse(true));
