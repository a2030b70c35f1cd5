// Filters lists of claims, opens the claim that the address names, and typesets each formula only when it comes into view.
(() => {
  const FEW = 12; // a filter that leaves no more entries than this opens them
  let queue = Promise.resolve();
  const loaded = new Promise((done) =>
    document.readyState === "complete" ? done() : addEventListener("load", done));

  function typeset(formulas) {
    queue = queue.then(async () => {
      await loaded;
      await MathJax.startup.promise;
      const fresh = formulas.filter((formula) => !formula.classList.contains("math"));
      fresh.forEach((formula) => formula.classList.add("math"));
      if (fresh.length) await MathJax.typesetPromise(fresh);
      const shares = fresh.map((formula) => formula.clientWidth / formula.scrollWidth);
      fresh.forEach((formula, i) => { // a wide one shrinks, and scrolls if that is not enough
        if (shares[i] < 1) formula.style.fontSize = `${Math.max(70, 97 * shares[i])}%`;
      });
    });
    return queue;
  }

  const all = () => [...document.querySelectorAll(".formula")];

  // A test of an entry. A query is a number such as "3.2.8", "eq. (12)" or "section 2.4", or else any text.
  function matcher(query) {
    const text = query.trim().toLowerCase();
    const [, word, number] = text.match(/^([a-z§]*)\.? *\(?(\d+(?:\.\d+)*)\)?\.?$/) ?? [];
    const isSection = word && ["section", "chapter", "§"].some((name) => name.startsWith(word));
    const isItem = (item) => {
      const [kind, own] = item.replace(/^eq /, "equation ").split(" ");
      return own === number && kind.startsWith(word.replace(/^eq[ns]$/, "eq"));
    };
    if (isSection) return (entry) => `${entry.dataset.section}.`.startsWith(`${number}.`);
    if (number) return (entry) => (entry.dataset.items ?? "").split("|").some(isItem);
    return (entry) => words.get(entry).includes(text);
  }

  const words = new Map(); // each entry's text, before typesetting changes it

  function addFilters(listing) {
    const form = listing.querySelector(".filters");
    const { query, source, verdict, unfold, fold } = form.elements;
    const entries = [...listing.querySelectorAll(".entry")];
    const folds = [...listing.querySelectorAll(".group details")];
    const shown = () => entries.filter((entry) => !entry.hidden);
    let before = null; // which folds were open before the filter changed them
    entries.forEach((entry) => words.set(entry, entry.textContent.toLowerCase()));

    function filter() {
      const matches = matcher(query.value);
      for (const entry of entries) {
        entry.hidden = !(matches(entry) && [entry.dataset.source, ""].includes(source?.value ?? "")
          && [...entry.dataset.verdict.split("|"), ""].includes(verdict.value));
      }
      for (const part of listing.querySelectorAll(".group, .agreeing")) {
        const left = part.querySelectorAll(".entry:not([hidden])").length;
        part.hidden = !left;
        if (part.matches(".agreeing")) part.querySelector("summary span").textContent = left;
      }
      const count = shown().length;
      const narrowed = Boolean(query.value.trim() || verdict.value);
      if (narrowed) before ??= new Set(folds.filter((each) => each.open));
      for (const each of before ? folds : []) {
        each.open = before.has(each) || (narrowed && !each.hidden && (each.matches(".agreeing") || count <= FEW));
      }
      if (!narrowed) before = null;
      listing.querySelector(".contents").hidden = count < entries.length;
      form.querySelector("output").value = count === entries.length ? ""
        : count ? `Showing ${count} of ${entries.length} entries.` : "No entry matches.";
    }

    form.addEventListener("input", filter);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      shown()[0]?.querySelector("summary, a").focus();
    });
    form.addEventListener("reset", () => {
      for (const field of [query, source, verdict]) if (field) field.value = "";
      filter();
    });
    unfold.addEventListener("click", () => folds.forEach((each) => (each.open = true)));
    fold.addEventListener("click", () => folds.forEach((each) => (each.open = false)));
    form.hidden = false;
  }

  function openTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    const claim = target?.closest("details.claim, .listing :is(.entry, h3)");
    if (!claim) return;
    if (claim.closest("[hidden]")) claim.closest(".listing").querySelector(".filters").reset();
    for (let fold = claim; (fold = fold?.closest("details")); fold = fold.parentElement) fold.open = true;
    const show = () => claim.scrollIntoView({ behavior: "instant" });
    show();
    loaded.then(() => window.MathJax?.startup?.promise).then(() => queue).then(show);
  }

  function beforePrinting() { // the browser will not wait for a promise
    const fresh = all().filter((formula) => !formula.closest(".math, .listing .screen-only, .claim:not([open])"));
    fresh.forEach((formula) => formula.classList.add("math"));
    if (fresh.length) MathJax.typeset(fresh);
  }

  function start() {
    document.querySelectorAll(".listing").forEach(addFilters);
    const watcher = new IntersectionObserver((changes) => {
      const seen = changes.filter((change) => change.isIntersecting).map((change) => change.target);
      seen.forEach((formula) => watcher.unobserve(formula));
      if (seen.length) typeset(seen);
    }, { rootMargin: "600px 0px" });
    for (const formula of all()) {
      const claim = formula.closest("details.claim");
      if (claim && !claim.open) claim.addEventListener("toggle", () => typeset([formula]), { once: true });
      else if (formula.closest(".errata")) watcher.observe(formula);
      else typeset([formula]); // in the text, where a late formula would move what is being read
    }
    openTarget();
    addEventListener("hashchange", openTarget);
    addEventListener("beforeprint", beforePrinting);
  }

  document.readyState === "loading" ? addEventListener("DOMContentLoaded", start) : start();
})();
