using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Workbench.Editing;

namespace Moho.Tests.Workbench;

public sealed class ModelEditingTests
{
    // Layer 1 is a basin that is pinched out from x = 60 to the right-hand end.
    private static readonly LayeredModel2D Basin = new(
        0,
        100,
        [
            new(NodeLine.Constant(0), NodeLine.Constant(2), NodeLine.Constant(3)),
            new(Line((0, 2), (60, 2), (80, 2), (100, 2)), NodeLine.Constant(4), NodeLine.Constant(5)),
            new(Line((0, 6), (30, 6), (60, 2), (100, 2)), NodeLine.Constant(6), NodeLine.Constant(7)),
            new(Line((0, 30), (50, 30), (100, 30)), NodeLine.Constant(8)),
        ],
        NodeLine.Constant(50));

    [Fact]
    public void A_pinch_out_stays_closed_unless_it_is_opened()
    {
        var dragged = Apply(Basin, new(ModelAction.Move, Index: 1, Node: 2, X: 85, Value: 5));
        Assert.Equal(5, dragged.Boundary(1).At(85));
        Assert.All(Interpolation.Spaced(60, 100, 41), x => Assert.Equal(dragged.Boundary(1).At(x), dragged.Boundary(2).At(x), 9));
        Assert.Equal(6, dragged.Boundary(2).At(30));

        var opened = Apply(Basin, new(ModelAction.Move, Index: 1, Node: 2, X: 80, Value: 1, Opens: true));
        Assert.Equal((1, 2), (opened.Boundary(1).At(80), opened.Boundary(2).At(80)));
    }

    [Fact]
    public void The_tip_of_a_pinch_out_slides_with_both_boundaries()
    {
        var slid = Apply(Basin, new(ModelAction.Move, Index: 2, Node: 2, X: 50, Value: 3));
        Assert.Equal(3, slid.Boundary(2).At(50));
        Assert.All(Interpolation.Spaced(50, 100, 51), x => Assert.Equal(slid.Boundary(1).At(x), slid.Boundary(2).At(x), 9));
    }

    [Fact]
    public void A_node_stops_at_the_next_boundary_and_can_leave_it_again()
    {
        var raised = Apply(Basin, new(ModelAction.Move, Index: 3, Node: 1, X: 20, Value: -5));
        Assert.Equal(6, raised.Boundary(3).At(20), 5);
        Assert.Same(Basin.Boundary(2), Apply(raised, new(ModelAction.Move, Index: 3, Node: 1, X: 20, Value: 25)).Boundary(2));
    }

    [Fact]
    public void A_new_layer_changes_no_velocity_and_reflections_keep_their_boundary()
    {
        PhaseDefinition[] phases = [new("PmP", [new(PathKind.Reflected, 2)]), new("Pg", [new(PathKind.Turning, 2)])];
        var (split, renumbered) = new ModelChange(ModelAction.Split, X: 10, Value: 18).ApplyTo(Basin, phases);
        Assert.Equal(5, split.Layers.Count);
        Assert.All(Interpolation.Spaced(7, 29, 12), depth => Assert.Equal(Basin.VpAt(0, depth), split.VpAt(0, depth), 9));
        Assert.Equal([3, 2, 3], renumbered.SelectMany(phase => phase.Groups).Select(group => group.Index));

        var restored = new ModelChange(ModelAction.RemoveLayer, Index: 3).ApplyTo(split, renumbered).Phases;
        Assert.Equal([2, 2], restored.SelectMany(phase => phase.Groups).Select(group => group.Index));
    }

    [Fact]
    public void No_run_of_edits_makes_boundaries_cross()
    {
        var random = new SeededRandom(7);
        ModelAction[] actions = [ModelAction.Move, ModelAction.Move, ModelAction.Move, ModelAction.Shift,
            ModelAction.Add, ModelAction.Remove, ModelAction.Split, ModelAction.RemoveLayer];
        var (model, made) = (Basin, 0);
        for (var step = 0; step < 1500; step++)
        {
            model = step % 30 == 0 ? Basin : model;
            var index = random.Index(model.Layers.Count + 1);
            var change = new ModelChange(
                actions[random.Index(actions.Length)], LineKind.Depth, index, random.Index(model.Boundary(index).Nodes.Count),
                    120 * random.Uniform() - 10, 60 * random.Uniform() - 10, Opens: step % 5 == 0);
            if (Record.Exception(() => model = Apply(model, change)) is { } refusal)
            {
                Assert.IsType<InputException>(refusal);
                continue;
            }

            made++;
            var boundaries = Enumerable.Range(0, model.Layers.Count + 1).Select(model.Boundary).ToList();
            var places = boundaries.SelectMany(line => line.Nodes).Select(node => node.XKm).ToList();
            Assert.All(boundaries.Zip(boundaries.Skip(1)), pair => Assert.True(places.TrueForAll(x => pair.First.At(x) <= pair.Second.At(x) + 1e-9), $"{change}"));
        }

        Assert.InRange(made, 1000, 1500);
    }

    private static NodeLine Line(params (double X, double Depth)[] nodes) => new(nodes.Select(node => new Node(node.X, node.Depth)));

    private static LayeredModel2D Apply(LayeredModel2D model, ModelChange change) => change.ApplyTo(model, []).Model;
}
