using System.Numerics;
using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The last scans of detrended values, and what follows from their covariance. With more tags than scans it works on the smaller
/// Gram matrix of the scans, which has the same eigenvalues.
/// </summary>
internal sealed class CovarianceWindow
{
    private readonly int _tags, _scans, _stride, _size, _sizeStride;
    private readonly double[] _values, _centred, _squares, _weights, _scale, _matrix, _scaled, _mode, _products, _means;
    private readonly DominantMode _solver;
    private int _row, _staleRows;
    private bool _isCentred;

    public CovarianceWindow(int tags, int scans)
    {
        (_tags, _scans, _stride) = (tags, scans, Kernels.Stride(tags));
        _size = Math.Min(tags, scans);
        _sizeStride = Kernels.Stride(_size);
        (_values, _centred) = (new double[scans * _stride], new double[scans * _stride]);
        (_squares, _weights, _scale, _mode) = (new double[_stride], new double[_stride], new double[_stride], new double[_stride]);
        (_matrix, _scaled) = (new double[_sizeStride * _sizeStride], new double[IsWide ? tags * _sizeStride : _sizeStride * _sizeStride]);
        (_products, _means) = IsWide ? (new double[scans * scans], new double[scans]) : ([], []);
        _solver = new DominantMode(_size);
        _staleRows = scans;
    }

    private bool IsWide => _tags > _scans;

    public void Add(ReadOnlySpan<double> detrended, ReadOnlySpan<double> weights)
    {
        _row = _row + 1 == _scans ? 0 : _row + 1;
        detrended.CopyTo(_values.AsSpan(_row * _stride));
        _staleRows = weights.SequenceEqual(_weights) ? Math.Min(_staleRows + 1, _scans) : _scans;
        weights.CopyTo(_weights);
        _isCentred = false;
    }

    /// <summary>
    /// Returns the Synchronization Index and writes the shares. A window in which nothing moves has no dominant mode:
    /// 1/N.
    /// </summary>
    public double Index(int included, Span<double> shares)
    {
        if (IsWide)
        {
            StandardizedGram();
        }
        else
        {
            Centre();
            Rescale(_weights);
        }

        var matrix = IsWide ? _matrix : _scaled;
        var trace = Kernels.Trace(matrix, _size, _sizeStride);
        if (!(trace > 1e-100))
        {
            for (var i = 0; i < _tags; i++)
                shares[i] = _weights[i] > 0 ? 1.0 / included : 0;
            return 1.0 / included;
        }

        var index = _solver.Solve(matrix, trace, exactVector: true);
        if (IsWide)
        {
            // The Gram matrix's eigenvector sums to zero, so it takes the means off the values by itself.
            Kernels.Combine(_isCentred ? _centred : _values, _solver.Vector.AsSpan(0, _scans), _mode);
            TensorPrimitives.Multiply(_mode, _weights, _mode);
            TensorPrimitives.Multiply(_mode, _mode, _mode);
            TensorPrimitives.Multiply(_mode.AsSpan(0, _tags), 1 / TensorPrimitives.Sum<double>(_mode), shares);
        }
        else
        {
            for (var i = 0; i < _tags; i++)
                shares[i] = _solver.Vector[i] * _solver.Vector[i];
        }
        return Math.Clamp(index, 1.0 / included, 1);
    }

    /// <summary>The index of the window's own correlation matrix. A tag that stands still counts as an independent one.</summary>
    public double CorrelationIndex(int included)
    {
        Centre();
        var moving = 0;
        for (var i = 0; i < _tags; i++)
        {
            _scale[i] = Moves(i) ? 1 / Math.Sqrt(_squares[i]) : 0;
            moving += Moves(i) ? 1 : 0;
        }
        if (moving < 2)
            return 1.0 / included;
        if (IsWide)
            GramOfCentred(_scale);
        else
            Rescale(_scale);
        return Math.Clamp(_solver.Solve(IsWide ? _matrix : _scaled, moving, exactVector: false) * moving / included, 1.0 / included, 1);
    }

    /// <summary>The deviation of the summed load in MW, and what it would be if the loads were independent.</summary>
    public (double Together, double Independent) Deviations()
    {
        Centre();
        double together = 0, independent = 0;
        for (var i = 0; i < _tags; i++)
        {
            _scale[i] = _weights[i] > 0 ? 1 : 0;
            independent += _scale[i] * _squares[i];
        }
        // 1ᵀC1, from the rows of the covariance where there is one, and else from the scans' sums.
        Span<Vector<double>> rows = (IsWide ? _centred : _matrix).Vectors(), mask = _scale.Vectors();
        for (var row = 0; row < _size; row++)
        {
            var sum = Vector<double>.Zero;
            for (var j = 0; j < mask.Length; j++)
                sum += rows[row * mask.Length + j] * mask[j];
            var total = Vector.Sum(sum);
            together += total * (IsWide ? total : _scale[row]);
        }
        return (Math.Sqrt(Math.Max(0, together) / (_scans - 1)), Math.Sqrt(independent / (_scans - 1)));
    }

    /// <summary>Whether every pair's correlation lies within ±<paramref name="limit"/>.</summary>
    public bool CorrelationsWithin(double limit)
    {
        Centre();
        for (var i = 0; i < _tags; i++)
        {
            if (!Moves(i))
                continue;
            if (IsWide)
            {
                for (var row = 0; row < _scans; row++)
                    _means[row] = _centred[row * _stride + i];
                Kernels.Combine(_centred, _means, _mode);
            }
            var covariances = IsWide ? _mode : _matrix.AsSpan(i * _stride, _stride);
            for (var j = i + 1; j < _tags; j++)
            {
                if (Moves(j) && covariances[j] * covariances[j] > limit * limit * _squares[i] * _squares[j])
                    return false;
            }
        }
        return true;
    }

    public void Transfer(StateCodec state)
    {
        state.Rows(_values, _tags, _stride);
        _row = state.Count(_row, _scans - 1);
    }

    private bool Moves(int tag) => _squares[tag] * _weights[tag] * _weights[tag] > 1e-18;

    /// <summary>
    /// Takes the window's means off, and leaves each tag's sum of squares and, unless wide, the sums of products in
    /// MW².
    /// </summary>
    private void Centre()
    {
        if (_isCentred)
            return;
        _isCentred = true;
        Span<Vector<double>> values = _values.Vectors(), centred = _centred.Vectors(), squares = _squares.Vectors();
        for (var j = 0; j < squares.Length; j++)
        {
            Vector<double> mean = default, sum = default;
            for (var at = j; at < values.Length; at += squares.Length)
                mean += values[at];
            mean /= _scans;
            for (var at = j; at < values.Length; at += squares.Length)
            {
                var value = centred[at] = values[at] - mean;
                sum += value * value;
            }
            squares[j] = sum;
        }
        if (!IsWide)
            Kernels.Gram(_centred, _stride, 1, _matrix);
    }

    private void Rescale(double[] scale)
    {
        Span<Vector<double>> matrix = _matrix.Vectors(), scaled = _scaled.Vectors(), columns = scale.Vectors();
        for (int i = 0, at = 0; i < _tags; i++)
        {
            for (var j = 0; j < columns.Length; j++, at++)
                scaled[at] = matrix[at] * columns[j] * scale[i];
        }
    }

    private void GramOfCentred(double[] scale)
    {
        for (var row = 0; row < _scans; row++)
        {
            var values = _centred.AsSpan(row * _stride, _tags);
            for (var i = 0; i < values.Length; i++)
                _scaled[i * _sizeStride + row] = values[i] * scale[i];
        }
        Kernels.Gram(_scaled, _sizeStride, 1, _matrix);
    }

    /// <summary>Only the newest scan's products are new. Each is computed once and never updated, so none drifts.</summary>
    private void StandardizedGram()
    {
        for (; _staleRows > 0; _staleRows--)
        {
            var row = (_row - _staleRows + 1 + _scans) % _scans;
            TensorPrimitives.Multiply(_values.AsSpan(row * _stride, _stride), _weights, _mode);
            TensorPrimitives.Multiply(_mode, _weights, _mode);
            var products = _products.AsSpan(row * _scans, _scans);
            Kernels.Apply(_values, _mode, products);
            for (var other = 0; other < _scans; other++)
                _products[other * _scans + row] = products[other];
        }

        for (var row = 0; row < _scans; row++)
            _means[row] = TensorPrimitives.Sum<double>(_products.AsSpan(row * _scans, _scans)) / _scans;
        var grandMean = TensorPrimitives.Sum<double>(_means) / _scans;
        for (var row = 0; row < _scans; row++)
        {
            var target = _matrix.AsSpan(row * _sizeStride, _scans);
            TensorPrimitives.Subtract(_products.AsSpan(row * _scans, _scans), _means, target);
            TensorPrimitives.Add(target, grandMean - _means[row], target);
        }

        // On a steady ramp the means dwarf the variance, and taking them off afterwards would cancel too many digits.
        if (Kernels.Trace(_matrix, _scans, _sizeStride) < 1e-3 * Kernels.Trace(_products, _scans, _scans))
        {
            Centre();
            GramOfCentred(_weights);
        }
    }
}
