// Prints what a feed reader and a calendar make of the page's two files: node feeds.js FEED CALENDAR
const { readFileSync } = require("node:fs");
const ICAL = require("ical.js");
const Parser = require("rss-parser");

const [feed, calendar] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
const events = new ICAL.Component(ICAL.parse(calendar)).getAllSubcomponents("vevent").map((event) => new ICAL.Event(event));
new Parser().parseString(feed).then(({ items }) => console.log(JSON.stringify({
  entries: items.map(({ id, title, link, summary, isoDate }) => ({ id, title, link, text: summary, at: isoDate })),
  events: events.map((event) => ({ id: event.uid, title: event.summary, link: event.component.getFirstPropertyValue("url"), at: event.startDate.toJSDate() })),
})));
