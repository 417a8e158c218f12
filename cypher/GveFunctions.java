package gve;

import static org.neo4j.graphdb.Direction.INCOMING;
import static org.neo4j.graphdb.Direction.OUTGOING;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.UserFunction;

/**
 * Cypher functions that read the graph of docs/graph.md. They use only Neo4j's public API, so one
 * jar serves every release. Characters are counted in code points, as Cypher and Python count them.
 */
public class GveFunctions {
    private static final RelationshipType[] NEXT = {RelationshipType.withName("NEXT")};
    private static final Pattern NUMBERED = Pattern.compile("v[0-9]{1,9}");

    @Context public TerminationGuard guard;

    @UserFunction("gve.version")
    @Description("The snapshot's version with that tag or stage, or null. For null, the latest.")
    public Node version(@Name("snapshot") Node snapshot, @Name("name") String name) {
        if (snapshot == null) return null;
        expect(snapshot, "Snapshot", "gve.version");
        Object tag = name == null ? snapshot.getProperty("latest") : name;
        Node staged = null, likely = likelyVersion(snapshot, tag.toString());
        if (likely != null) return likely;
        try (var links = snapshot.getRelationships(OUTGOING, type("HAS_VERSION"))) {
            for (Relationship link : links) {
                guard.check();
                Node version = link.getEndNode();
                if (tag.equals(version.getProperty("tag", null))) return version;
            }
        }
        for (Relationship link : links(snapshot, OUTGOING, "HAS_VERSION")) {
            guard.check();
            Node version = link.getEndNode();
            if (tag.equals(version.getProperty("stage", null))
                    && (staged == null || number(version, "layer") < number(staged, "layer"))) {
                staged = version;
            }
        }
        return staged;
    }

    @UserFunction("gve.text")
    @Description("The version's text.")
    public String text(@Name("version") Node version) {
        if (version == null) return null;
        expect(version, "Version", "gve.text");
        StringBuilder text = new StringBuilder();
        walk(version, (segment, piece) -> text.append(piece));
        return text.toString();
    }

    @UserFunction("gve.segments")
    @Description("The version's segments, in text order.")
    public List<Node> segments(@Name("version") Node version) {
        if (version == null) return null;
        expect(version, "Version", "gve.segments");
        List<Node> segments = new ArrayList<>();
        walk(version, (segment, piece) -> segments.add(segment));
        return segments;
    }

    @UserFunction("gve.covered")
    @Description("The markup's text in the version, or null if the markup is not in that version.")
    public String covered(@Name("markup") Node markup, @Name("version") Node version) {
        if (markup == null || version == null) return null;
        expect(markup, "Markup", "gve.covered");
        expect(version, "Version", "gve.covered");
        Node owner = neighbour(markup, INCOMING, "HAS_MARKUP", version), snapshot = snapshot(version);
        if (!owner.equals(snapshot)) {
            throw new IllegalArgumentException("gve.covered got a markup of " + owner.getProperty("id")
                    + " and a version of " + snapshot.getProperty("id"));
        }
        long layer = number(version, "layer");
        Set<Node> covered = new HashSet<>();
        for (Relationship link : links(markup, OUTGOING, "COVERS")) {
            if (holds(link, layer)) covered.add(link.getEndNode());
        }
        if (covered.isEmpty()) {
            var places = links(markup, OUTGOING, "STANDS_BEFORE");
            return places.stream().anyMatch(link -> holds(link, layer)) ? "" : null;
        }
        List<Node> heads = covered.stream()
                .filter(segment -> !covered.contains(step(segment, INCOMING, layer, version)))
                .toList();
        StringBuilder text = new StringBuilder();
        if (heads.size() == 1) {
            for (Node at = heads.get(0); covered.remove(at); at = step(at, OUTGOING, layer, version)) {
                text.append(at.getProperty("text"));
            }
        } else { // Only the whole text tells the order of several stretches.
            walk(version, (segment, piece) -> text.append(covered.remove(segment) ? piece : ""));
        }
        if (!covered.isEmpty()) throw broken(version);
        return text.toString();
    }

    @UserFunction("gve.context")
    @Description("What the operation removed and added, with the characters left and right of it.")
    public Map<String, Object> context(
            @Name("operation") Node operation, @Name("characters") Long characters) {
        if (operation == null || characters == null) return null;
        expect(operation, "Operation", "gve.context");
        if (characters < 0) {
            throw new IllegalArgumentException("gve.context needs 0 or more characters, not " + characters);
        }
        Predicate<Relationship> isSecond = link -> link.getProperty("passage", 1L).equals(2L);
        List<Node> old = passage(operation, isSecond.negate(), "REMOVES", "MOVES", "ANNOTATES");
        List<Node> fresh = passage(operation, link -> !link.isType(type("MOVES")) || isSecond.test(link),
                "ADDS", "MOVES", "ANNOTATES");
        // An addition has its neighbours only in the version that it made.
        Node version = old.isEmpty()
                ? operation.getSingleRelationship(type("PRODUCES"), OUTGOING).getEndNode()
                : operation.getSingleRelationship(type("INPUT_OF"), INCOMING).getStartNode();
        List<Node> place = old.isEmpty() ? fresh : old;
        return Map.of(
                "left", place.isEmpty() ? "" : beside(place.get(0), INCOMING, characters, version),
                "removed", joined(old),
                "added", joined(fresh),
                "right", place.isEmpty() ? "" : beside(place.get(place.size() - 1), OUTGOING, characters, version));
    }

    /**
     * Finds a tag such as v12 without reading every version, or gives null. That version usually
     * has layer 12, so it takes versions as they come until one is a little later, and goes back
     * through that one's ancestors. That reads about the square root of their number.
     */
    private Node likelyVersion(Node snapshot, String tag) {
        if (!NUMBERED.matcher(tag).matches()) return null;
        long wanted = Long.parseLong(tag.substring(1)), distance = Long.MAX_VALUE, seen = 0;
        Node at = null;
        try (var links = snapshot.getRelationships(OUTGOING, type("HAS_VERSION"))) {
            for (Relationship link : links) {
                guard.check();
                Node version = link.getEndNode();
                long later = ((Number) version.getProperty("layer", -1L)).longValue() - wanted;
                if (0 <= later && later < distance) {
                    at = version;
                    distance = later;
                }
                if (distance <= ++seen / 4) break;
            }
        }
        for (; at != null && distance > 0 && number(at, "layer") > wanted; distance--) {
            guard.check();
            at = before(before(at, "PRODUCES"), "INPUT_OF");
        }
        return at != null && tag.equals(at.getProperty("tag", null)) ? at : null;
    }

    private static Node before(Node node, String type) {
        if (node == null) return null;
        try (var links = node.getRelationships(INCOMING, type(type))) {
            for (Relationship link : links) return link.getStartNode();
        }
        return null;
    }

    /** Visits the version's segments in order, and checks them against its stored length. */
    private void walk(Node version, BiConsumer<Node, String> visitor) {
        long layer = number(version, "layer"), missing = number(version, "length");
        Node snapshot = snapshot(version), end = neighbour(snapshot, OUTGOING, "ENDS_AT", version);
        Node at = neighbour(snapshot, OUTGOING, "STARTS_AT", version);
        while (!(at = step(at, OUTGOING, layer, version)).equals(end)) {
            String piece = (String) at.getProperty("text", "");
            missing -= piece.codePointCount(0, piece.length());
            // This also ends a walk that goes round in a circle.
            if (piece.isEmpty() || missing < 0) throw broken(version);
            visitor.accept(at, piece);
        }
        if (missing != 0) throw broken(version);
    }

    /** The node that follows or precedes this one in the layer. */
    private Node step(Node node, Direction direction, long layer, Node version) {
        guard.check();
        try (var links = node.getRelationships(direction, NEXT)) {
            for (Relationship link : links) {
                if (holds(link, layer)) return direction == OUTGOING ? link.getEndNode() : link.getStartNode();
            }
        }
        throw broken(version);
    }

    /** Up to so many characters before or after the segment. */
    private String beside(Node segment, Direction direction, long characters, Node version) {
        long layer = number(version, "layer"), wanted = Math.min(characters, number(version, "length"));
        boolean isLeft = direction == INCOMING;
        StringBuilder text = new StringBuilder();
        while (wanted > 0) {
            segment = step(segment, direction, layer, version);
            String piece = (String) segment.getProperty("text", "");
            if (piece.isEmpty()) break; // The start or the end.
            for (int at = isLeft ? piece.length() : 0; wanted > 0 && at != (isLeft ? 0 : piece.length()); wanted--) {
                int character = isLeft ? piece.codePointBefore(at) : piece.codePointAt(at);
                text.appendCodePoint(character);
                at += Character.charCount(character) * (isLeft ? -1 : 1);
            }
        }
        return (isLeft ? text.reverse() : text).toString();
    }

    private static List<Node> passage(Node operation, Predicate<Relationship> chosen, String... types) {
        return links(operation, OUTGOING, types).stream()
                .filter(chosen)
                .sorted(Comparator.comparingLong(link -> number(link, "offset")))
                .map(Relationship::getEndNode)
                .toList();
    }

    private static String joined(List<Node> segments) {
        return String.join("", segments.stream().map(segment -> (String) segment.getProperty("text")).toList());
    }

    private static boolean holds(Relationship link, long layer) {
        // Two reads cost less than the map that getProperties builds.
        return number(link, "since") <= layer && layer < number(link, "until");
    }

    private static long number(Entity entity, String property) {
        return ((Number) entity.getProperty(property)).longValue();
    }

    private static RelationshipType type(String name) {
        return RelationshipType.withName(name);
    }

    private static List<Relationship> links(Node node, Direction direction, String... types) {
        var chosen = List.of(types).stream().map(GveFunctions::type).toArray(RelationshipType[]::new);
        try (var links = node.getRelationships(direction, chosen)) {
            return links.stream().toList();
        }
    }

    private static Node snapshot(Node version) {
        return neighbour(version, INCOMING, "HAS_VERSION", version);
    }

    private static Node neighbour(Node node, Direction direction, String type, Node version) {
        Relationship link = node.getSingleRelationship(type(type), direction);
        if (link == null) throw broken(version);
        return link.getOtherNode(node);
    }

    private static void expect(Node node, String label, String function) {
        if (node.hasLabel(Label.label(label))) return;
        List<String> labels = new ArrayList<>();
        node.getLabels().forEach(each -> labels.add(":" + each.name()));
        throw new IllegalArgumentException(
                function + " needs a node (:" + label + "), and got (" + String.join("", labels) + ")");
    }

    private static IllegalStateException broken(Node version) {
        Relationship owner = version.getSingleRelationship(type("HAS_VERSION"), INCOMING);
        return new IllegalStateException("the chain of version " + version.getProperty("tag", "")
                + (owner == null ? "" : " of " + owner.getStartNode().getProperty("id", "")) + " is broken");
    }
}
